"""Stage 1 of reading: from bytes to sheets of cells."""
