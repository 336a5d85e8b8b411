"""Follows a saved workbook's formulas from one cell, back to inputs or on to results."""
