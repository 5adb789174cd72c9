"""The reasoning tasks, each answered with a lower and an upper bound."""
