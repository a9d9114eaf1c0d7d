"""Finding a law from facts about it, such as its mean and one value of p(t)."""
