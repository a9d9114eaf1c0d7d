"""The reader of software test records."""
