"""The ZODB connection to a data file: safe loading, a small cache, and errors of our own."""

import logging
import sys
from typing import Any

import ZODB
from persistent import Persistent
from transaction import TransactionManager
from ZODB.Connection import Connection
from ZODB.utils import z64

from oofsg_storage.datafile import DataFile
from oofsg_storage.errors import StoreError, as_store_error
from oofsg_storage.safety import SafeReader
from oofsg_storage.schema import Catalog

CACHE_OBJECTS = 2000
CACHE_BYTES = 2 << 20

# Without a handler, logging prints tracebacks for failures that are raised as StoreError anyway.
for _name in ("ZODB", "txn", "zc.lockfile"):
    logging.getLogger(_name).addHandler(logging.NullHandler())


class SafeConnection(Connection):
    def __init__(self, db: ZODB.DB, *arguments: Any) -> None:
        super().__init__(db, *arguments)
        self._data = db.storage
        self._reader = SafeReader(self, self._cache)

    def get(self, oid: bytes) -> Persistent:
        if oid == z64 and self._data.is_empty():
            catalog = Catalog()  # where ZODB would put a PersistentMapping
            self._add(catalog, oid)
            return catalog
        with as_store_error(self._data.path, f"read object {oid.hex()}"):
            return super().get(oid)

    def setstate(self, obj: Persistent) -> None:
        if self.opened is None or self._storage is None:
            raise StoreError(f"{self._data.path}: the store is closed")
        with as_store_error(self._data.path, f"read object {obj._p_oid.hex()}"):
            super().setstate(obj)

    def forget_states(self) -> None:
        self._cache.invalidate(dict(self._cache.items()))


class _DB(ZODB.DB):
    klass = SafeConnection


def connect(data: DataFile) -> SafeConnection:
    """Open the one connection to `data`, with transactions of its own, tied to no thread."""
    db = _DB(
        data, cache_size=CACHE_OBJECTS, cache_size_bytes=CACHE_BYTES, large_record_size=sys.maxsize
    )
    connection: SafeConnection = db.open(TransactionManager())
    return connection
