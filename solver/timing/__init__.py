"""Compiled: places one operation, and times a list of them."""
