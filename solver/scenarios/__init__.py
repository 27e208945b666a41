"""What would help: the line with one more unit of a resource, one more machine, or longer hours."""
