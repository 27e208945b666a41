"""The whole line as a CP-SAT model, which proves small lines."""
