"""Compiled: simulated annealing on a window of an operation list."""
