"""Writes every report that people read, as text, an HTML page or a workbook."""
