"""A study: several analyses in one file, as the commands that repeat them."""
