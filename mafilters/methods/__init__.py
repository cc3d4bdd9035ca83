"""One file for each published method. Start with henderson.py, then musgrave.py.

Most state a problem and hand it to ``design.solve``. Throughout, ``reference`` is the filter that
gives the final estimate, ``future`` counts the later observations that are known, and ``extra``
holds the constraints that a gap or a shock adds.
"""
