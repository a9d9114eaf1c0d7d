"""The text of a system."""
