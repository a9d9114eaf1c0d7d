"""The reports of a test plan and of a replacement policy."""
