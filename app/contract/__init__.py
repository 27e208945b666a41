"""The JSON that the service reads and writes."""
