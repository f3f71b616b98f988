"""Private. Readers of protein and RNA structures."""
