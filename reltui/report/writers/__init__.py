"""Ways to show a Report. Each writer is imported only when it is used."""
