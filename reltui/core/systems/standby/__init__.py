"""Cold standby, whose life is the sum of its units' lives."""
