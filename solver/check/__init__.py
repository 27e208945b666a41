"""Checks a schedule against the rules of its instance. It shares only `solver.model` with the search."""
