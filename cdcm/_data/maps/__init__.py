"""Maps, with which `cdcm extract` reads a workbook of any layout."""
