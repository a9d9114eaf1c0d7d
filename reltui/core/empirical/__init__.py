"""Indicators counted straight from test and field records, with no law assumed."""
