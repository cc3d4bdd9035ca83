"""Seasonal adjustment by X-11 (chapter 22). Start with ``passes.py``."""
