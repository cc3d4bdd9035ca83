"""Turn users' data into floats on a regular calendar, and results back into their form."""
