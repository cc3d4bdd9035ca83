"""Stage 3 of reading: apply a layout to whole columns, to get a table of floats."""
