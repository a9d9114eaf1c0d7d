"""Goodness of fit: whether the data speak against a fitted law."""
