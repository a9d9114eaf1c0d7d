"""Stage 1, from a file or a pasted text to a Table. `load.py` runs the steps, which the other modules hold."""
