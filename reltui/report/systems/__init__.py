"""The report of a system."""
