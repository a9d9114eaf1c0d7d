"""What a report is made of: figures, tables, charts and diagrams, all as plain data."""
