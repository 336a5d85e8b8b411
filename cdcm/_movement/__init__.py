"""Compares two sets of prices: what moved, what that does to bills, and why."""
