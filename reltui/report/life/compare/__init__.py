"""The reports that compare groups or failure modes."""
