"""Private. The writers of all output formats. `targets.py` says how one is chosen."""
