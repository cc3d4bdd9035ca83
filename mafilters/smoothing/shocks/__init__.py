"""Apply a set of filters to a segment of the data, whatever gaps and shocks it holds."""
