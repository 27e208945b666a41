"""Compiled: tabu search on the same window as the annealer."""
