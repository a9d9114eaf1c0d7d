"""From a file or a pasted text to a table: encodings, separators, workbooks and where the table starts."""
