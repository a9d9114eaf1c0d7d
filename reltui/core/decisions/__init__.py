"""From a law to a decision: systems, demonstration tests and replacement."""
