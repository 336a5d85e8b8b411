"""Examines a workbook as its file stands: whether it is sound, and how a cell came about."""
