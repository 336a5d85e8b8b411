"""Moves inputs to another year or to other rules, for `build`, `extract` and scenarios alike."""
