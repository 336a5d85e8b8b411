"""Checks, reports and layout that no revision tag covers, and that no price can depend on."""
