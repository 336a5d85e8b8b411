"""The impact study: a report and a workbook on who pays more and who pays less."""
