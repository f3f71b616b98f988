"""Readers and writers, one file a format. `plugin.py` says how to add a reader."""
