"""The data of a fleet: survivors, warranty charts and repair logs."""
