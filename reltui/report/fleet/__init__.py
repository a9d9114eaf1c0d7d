"""The reports of a fleet: its forecast, its spares and its recurring failures."""
