"""Readers of life data: exact, censored or left-truncated, and perhaps labelled by group or failure mode."""
