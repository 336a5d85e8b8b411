"""Lays a model out on sheets, and writes it as an Excel workbook."""
