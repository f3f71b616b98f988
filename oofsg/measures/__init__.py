"""Private. The measures of support, which count graphs, images or occurrences.

`measure.py` has their interface, and `registry.py` picks the one that --measure names.
"""
