"""Private. The readers of all input formats.

`reading.read` is the entry point, and `core/plugin.py` says how to add a format.
"""
