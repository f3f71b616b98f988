"""Private. The seam for kinds of pattern: a file for each, and their list in `registry`."""
