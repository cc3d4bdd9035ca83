"""Read the tables that users download, and write tables of results.

``reader.py`` runs three stages:

1. Bytes to sheets of cells: ``formats``, ``text_files``.
2. A sheet to its layout: ``axis_search``, ``time_axis``, ``layout``, ``series_names``,
   ``irregularities``.
3. A layout to a table of floats: ``extraction``, ``timeline``, ``fiscal_years``, ``cell_values``,
   ``account``.
"""
