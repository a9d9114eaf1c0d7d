"""A table of typed cells, and what its headers, words and rows mean."""
