"""Scenarios with their uncertainty, and the sensitivity of a price to each input."""

# For a forecast, unless others are asked for.
DRAWS, SEED = 10_000, 0
