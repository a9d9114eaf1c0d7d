"""The report of laws fitted to life data."""
