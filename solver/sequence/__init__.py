"""Times a list of jobs, and anneals it. The inner loops are compiled."""
