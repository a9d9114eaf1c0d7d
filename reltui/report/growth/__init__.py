"""The report of a software test: the estimate, how far to trust it, and the optimised trajectory."""
