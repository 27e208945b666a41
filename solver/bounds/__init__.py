"""Lower bounds on the makespan. Each has its argument beside it, and is tested against brute force."""
