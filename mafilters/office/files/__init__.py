"""Reading and writing: the shipped data sets and users' files."""
