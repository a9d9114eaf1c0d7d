"""Readers of a fleet's data: units in service, warranty Nevada charts and repair logs."""
