"""Stage 1 with preemption: the LP, column generation and the partial schedules."""
