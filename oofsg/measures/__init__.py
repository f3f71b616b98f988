"""Private. The seam for measures of support: a file for each, and their list in `registry`."""
