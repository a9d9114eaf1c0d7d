"""The reports of the empirical indicators."""
