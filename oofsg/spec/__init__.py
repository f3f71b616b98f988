"""Private. What a run is asked to find, and which shortcuts that question allows."""
