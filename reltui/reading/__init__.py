"""Turns typed text and users' files into the computation's inputs.

`typed` reads single values. A file goes through `files`, `table` and `roles`, and then to the reader of its kind of
data: `life`, `accelerated`, `fleet`, `growth` or `empirical`. `systems` parses a language, and needs no table.
"""
