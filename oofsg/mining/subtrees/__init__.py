"""Private. Counts the subtrees of rare patterns depth-first, several levels ahead of the loop."""
