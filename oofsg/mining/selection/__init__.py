"""Private. The seam for choosing among frequent patterns: a file a stage, listed in `stages`."""
