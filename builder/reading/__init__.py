"""Reads labelled cells from YAML, CSV and xlsx files, before they are matched to any rules."""
