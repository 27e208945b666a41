"""The operations, the worker processes and their pool."""
