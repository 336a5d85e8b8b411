"""An impact study of several options, side by side in one paper and one workbook."""
