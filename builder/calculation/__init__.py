"""Gives a bound model its values: for one set of inputs, or for many at once."""
