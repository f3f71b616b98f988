"""Private. The measure that counts distinct occurrences."""
