"""Hand-offs: one analysis's result as another's input. `table.py` lists them all."""
