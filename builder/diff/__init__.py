"""Finds which tables and which inputs differ between two models."""
