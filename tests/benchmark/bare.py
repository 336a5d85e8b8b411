"""The yardstick for `cdcm build`: writes cells that are already finished, and does no more."""

import pickle
import sys

import xlsxwriter

with open(sys.argv[1], "rb") as stream:
    styles, sheets = pickle.load(stream)
book = xlsxwriter.Workbook(sys.argv[2], {"in_memory": True})
formats = [book.add_format(style) for style in styles]
for name, cells in sheets.items():
    sheet = book.add_worksheet(name)
    for row, column, formula, value, style in cells:
        if formula:
            sheet.write_formula(row, column, formula, formats[style], value)
        elif value is None:
            sheet.write_blank(row, column, None, formats[style])
        elif isinstance(value, str):
            sheet.write_string(row, column, value, formats[style])
        else:
            sheet.write_number(row, column, value, formats[style])
book.close()
