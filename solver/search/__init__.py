"""What `auto` adds to the rules."""
