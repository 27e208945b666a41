"""Lower bounds for any routing, each with its argument beside it, and the best plan that they judge."""
