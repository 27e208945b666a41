"""Lower bounds on the makespan of two stages. Each has its argument beside it."""
