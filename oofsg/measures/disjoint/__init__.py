"""Private. Supports that count occurrences which do not overlap."""
