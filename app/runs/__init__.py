"""Durable runs.

Our own tables hold the truth about a run, and DBOS hands runs to the processes that solve them.
Each turn of a run on a worker is a DBOS workflow of its own, queued in the transaction that raises the
run's `turn`. Every write of a worker names its turn, so one that was given up for dead can change nothing.
"""
