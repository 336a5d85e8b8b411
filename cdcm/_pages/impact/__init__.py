"""The impact study: a report and a workbook, both read straight from the model's tables."""
