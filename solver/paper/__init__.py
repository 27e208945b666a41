"""The rules of Figielska (2007)."""
