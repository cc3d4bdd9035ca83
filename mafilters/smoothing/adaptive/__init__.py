"""One file for each method whose end filters depend on the data. Each is a ``Smoother``."""
