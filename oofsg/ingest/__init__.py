"""Private. Takes the batches of graphs that the readers yield, and adds them to a store."""
