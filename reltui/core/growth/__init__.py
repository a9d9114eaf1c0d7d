"""Software reliability growth: Jelinski-Moranda, its rivals, and the checks on both."""
