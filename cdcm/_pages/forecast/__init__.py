"""A forecast: a page and a workbook of each scenario's prices and bills, beside the base."""
