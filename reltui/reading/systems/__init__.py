"""The parser of the text that defines a system's reliability block diagram."""
