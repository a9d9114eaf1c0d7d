"""What every analysis is made from: its fields, its inputs, its units and its command line."""
