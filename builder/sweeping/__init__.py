"""Prices many sets of inputs at once. Only this, and the arithmetic behind it, needs numpy."""
