"""The result of `diff`, written as text or as a workbook."""
