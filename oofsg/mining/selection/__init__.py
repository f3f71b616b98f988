"""Private. These modules choose which frequent patterns a run reports.

Each way of choosing is a stage. `stage.py` defines the interface, and `registry.py` lists the
stages.
"""
