"""Limits on what a file may hold. Each is many times what the largest real file needs."""

MB = 1_000_000

TEXT_FILE_BYTES = 2 * MB
WORKBOOK_BYTES = 50 * MB
UNPACKED_BYTES = 250 * MB
# For shared strings, styles and every other part that is not a worksheet.
PART_BYTES = 20 * MB
# The XML of one worksheet, not counting its empty rows and cells.
SHEET_BYTES = 60 * MB
FILLED_CELLS = 1_000_000
WORKBOOK_PARTS = 5000
YAML_DEPTH = 20
YAML_ALIASES = 1000
# A value counts again each time that an alias repeats it.
YAML_VALUES = 300_000
TEXT_LENGTH = 2000
