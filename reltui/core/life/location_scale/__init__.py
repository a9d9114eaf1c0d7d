"""Laws that are a location and a spread in t or ln t, such as Weibull and lognormal. Their derivatives are exact."""
