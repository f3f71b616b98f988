"""A quicker import of ZODB, which would otherwise take much of a small run's time."""

import gc
import importlib


def import_quickly() -> None:
    """Import the storage layer. Only for a process that is ours alone, as the command line's is.

    BTrees spends most of its import declaring Zope interfaces for its 22 families of trees. Nothing
    here asks for those, but a program that embeds oofsg might, so the library never calls this.
    """
    gc.disable()
    interface = vars(importlib.import_module("zope.interface"))
    declare = interface["classImplements"]
    interface["classImplements"] = lambda *arguments: None
    try:
        importlib.import_module("BTrees")
        interface["classImplements"] = declare
        importlib.import_module("oofsg_storage.database")
    finally:
        interface["classImplements"] = declare
        gc.freeze()  # later collections, and the one at exit, skip all these classes
        gc.enable()
