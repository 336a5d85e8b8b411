"""Checks and reports, which no revision tag covers, and no price can depend on."""
