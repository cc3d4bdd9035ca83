"""From series to their trends. Start at ``smooth.py``, which holds the steps in order."""
