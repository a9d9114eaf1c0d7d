"""A report as a document to hand in: HTML, Word, Markdown or plain text."""
