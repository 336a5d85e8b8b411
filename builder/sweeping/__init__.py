"""Prices many scenarios at once: sweeps, forecasts and sensitivities. Only this needs numpy."""
