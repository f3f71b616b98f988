"""Private. The kinds of pattern, such as connected subgraphs, cliques and rooted trees.

`kind.py` has their interface, and `registry.py` picks the one that a run's options ask for.
"""
