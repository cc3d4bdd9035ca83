"""Stage 2 of reading: where the dates, the names and the values of a sheet are."""
