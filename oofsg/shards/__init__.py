"""Private. The stored graphs that a run covers, and the parts in which they are read."""
