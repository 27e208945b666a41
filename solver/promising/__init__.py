"""When a new job can be delivered: safely, or as a rush."""
