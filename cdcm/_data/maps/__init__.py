"""Reads a workbook of any layout through a map, a file that says where each input is."""
