"""Prices many scenarios at once: sweeps, forecasts and sensitivities. Only this needs numpy."""

# For a forecast, unless others are asked for.
DRAWS, SEED = 10_000, 0
