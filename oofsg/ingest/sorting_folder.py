"""The folder of a store in which an unfinished import keeps the sorted parts of large graphs."""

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
