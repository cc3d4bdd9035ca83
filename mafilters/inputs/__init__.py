"""Turn users' data into floats on a regular calendar, and results back. Start with data.py."""
