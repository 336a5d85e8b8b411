"""Reads the schedules of charges that DNOs publish."""
