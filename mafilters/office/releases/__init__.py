"""Make, compare and keep the releases of a set of series."""
