"""Opens the store that a command writes to, which is temporary if the user named none.

It also decides whether a temporary or new store is removed after a failure, or kept for resuming.
"""

import os
import shutil
import tempfile
import weakref
from collections.abc import Iterator
from contextlib import contextmanager

from oofsg.api.open_store import OpenStore
from oofsg.base import machine
from oofsg.spec.request import Resources


@contextmanager
def working_store(path: str | None, resources: Resources) -> Iterator[OpenStore]:
    """Open a store to write, and close it. Without a path it is temporary.

    A temporary store goes once nothing refers to it, unless work in it was cut short. A new store
    that bad input left empty goes at once.
    """
    is_new = path is None or not os.path.lexists(path)
    folder = path or tempfile.mkdtemp(".oofsg", "oofsg-", machine.temporary_folder())
    try:
        store = OpenStore(folder, resources, writable=True)
    except BaseException:
        if not path:
            shutil.rmtree(folder, ignore_errors=True)
        raise
    if path is None:
        store.removal = weakref.finalize(store, machine.remove_own, store.path, os.getpid())
        store.may_grow = False
    try:
        with store:
            yield store
    except BaseException as error:
        if store.keeps_work_after(error):
            store.keep()
        elif path is None or (is_new and _is_empty(store)):
            store.close()
            machine.remove_own(store.path, os.getpid())
        raise


def _is_empty(store: OpenStore) -> bool:
    catalog = store.reader(fresh=True).catalog
    return not (catalog.imports or catalog.pending)
