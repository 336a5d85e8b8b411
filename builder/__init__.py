"""Turns named tables with formulas into live workbooks. It knows nothing of electricity."""

RELEASE = "1.4.0"
