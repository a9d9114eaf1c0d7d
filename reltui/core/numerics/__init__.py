"""Numerical methods that know no particular law or kind of data."""
