"""The annealer's moves, one a file. Each changes what it likes from one node on, and says what it changed."""
