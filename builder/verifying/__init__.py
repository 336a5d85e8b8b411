"""Checks that a saved workbook still holds what its rules say that it should."""
