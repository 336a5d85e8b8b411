"""Compares two rule sets, workbooks or data files in the model's own terms."""
