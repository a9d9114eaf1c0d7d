"""Giving the columns of a table their roles, such as time or status, and reading the values in each."""
