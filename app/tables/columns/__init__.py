"""Which sheet holds which table, and what each of its columns is."""
