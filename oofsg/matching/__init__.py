"""Private. Finds where patterns occur, in a run's own graphs or in other graphs."""
