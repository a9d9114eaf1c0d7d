"""A report as a document to hand in: HTML, Markdown or Word."""
