"""stability-forecast: the live loading condition, and where it is heading."""
