"""The report of a law with given parameters."""
