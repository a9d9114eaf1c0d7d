"""The report of recurring failures."""
