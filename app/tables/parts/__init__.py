"""One module for each part of a request, which reads it from its table."""
