"""Private. Generates random graphs with planted patterns, for `oofsg generate`."""
