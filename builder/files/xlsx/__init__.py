"""Reads .xlsx files with a streaming parser, as any program saves them."""
