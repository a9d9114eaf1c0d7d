"""The report of a maintenance log."""
