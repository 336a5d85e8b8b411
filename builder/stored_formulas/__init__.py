"""Parses and works out the formulas that a file holds, which need not be those of any rule."""
