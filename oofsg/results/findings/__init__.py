"""Private. Scores patterns against the graphs' classes or values, and picks findings by score.

A finding is a pattern that --distinct or `oofsg explain` picks.
"""
