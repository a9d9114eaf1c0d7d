"""What an analysis screen's actions do, grouped by what they act on."""
