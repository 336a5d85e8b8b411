"""Scenarios with their uncertainty, and the sensitivity of a price to each input."""

# The default number of random draws, and the default seed.
DRAWS, SEED = 10_000, 0
