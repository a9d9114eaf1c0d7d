"""A report as lines of text, for the screen and for printing."""
