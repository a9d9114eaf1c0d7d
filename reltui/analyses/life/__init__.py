"""Fitting laws to life data."""
