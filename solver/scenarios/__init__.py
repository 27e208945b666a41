"""What would help: the line with one more unit of a resource, or one more machine."""
