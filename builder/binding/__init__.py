"""Puts a rule set together: every formula bound to the cells that it reads. No data is here."""
