"""The store's folder `sorting/`, which keeps the work of an unfinished import of a large graph.

A graph that is too large for memory is sorted on disk in steps. The files of those steps are kept
under the input's fingerprint, so that an import of the same input can resume from them.
"""

import os
import shutil

from oofsg_storage.database import Database

_NAME = "sorting"  # not within the scratch folder, which is emptied whenever the store is opened
_EDITION = "-3"  # Before format version 3, a graph with long labels was cut into other parts.


def claim(database: Database, fingerprint: str | None) -> str | None:
    """The folder for this input, with what it left there. A pipe cannot be recognised again."""
    folder = os.path.join(database.path, _NAME, fingerprint + _EDITION) if fingerprint else None
    if not (folder and os.path.isdir(folder)):
        remove(database)
    return folder


def remove(database: Database) -> None:
    shutil.rmtree(os.path.join(database.path, _NAME), ignore_errors=True)
