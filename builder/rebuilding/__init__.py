"""Takes a user's own notes and formulas from an old workbook into a new one."""
