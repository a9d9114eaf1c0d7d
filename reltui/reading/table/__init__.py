"""Stage 2, the Table: its typed cells, what its headers and status words mean, and which of its rows are data."""
