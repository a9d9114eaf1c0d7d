"""Readers of the tables of the empirical indicators."""
