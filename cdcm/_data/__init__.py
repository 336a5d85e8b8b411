"""Reads a DNO's files: their year, rules and inputs, schedules of charges, and maps."""
