"""What one cell means: a name, a number, a duration, a date."""
