"""Scenarios with their uncertainty, and the sensitivity of a price to each input."""
