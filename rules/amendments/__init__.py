"""Changes to the base rules, one to a module."""
