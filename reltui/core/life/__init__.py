"""From the lives of failed and surviving units to a law, with bounds."""
