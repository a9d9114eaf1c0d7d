"""Stage 3: giving a table's columns their roles, such as time or status, and reading the values in each."""
