"""Forecasts, spares and recurring failures."""
