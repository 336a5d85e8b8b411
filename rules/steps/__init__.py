"""The calculation: one module for each sheet of the workbook, named after it."""
