"""Any other law of a few parameters, such as gamma, fitted from its ln p and its log density alone."""
