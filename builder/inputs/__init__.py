"""Turns data files into a model's inputs, and says what is wrong with them."""
