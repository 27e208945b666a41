"""What `auto` adds to the rules where the LP describes the line."""
