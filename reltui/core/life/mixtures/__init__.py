"""Laws of two populations: the limited failure population, and the mixture of two Weibull laws."""
