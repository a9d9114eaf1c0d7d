"""Results turned into a Report, which is plain data, and the writers that show or save one."""
