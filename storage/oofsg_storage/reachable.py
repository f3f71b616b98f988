"""Follows the references between the records of Data.fs, to find which objects are still in use.

Freeing space relies on this, so a damaged record that may hide a reference raises an error.
"""

from ZODB.blob import Blob

from oofsg_storage import records, safety
from oofsg_storage.blocks import InlineBlock


class References:
    """Gives the ids that a record refers to, for one walk that meets each after its referrer.

    A reference lost to damage would make a live object look like garbage, so a damaged record is
    an error. The exception is one that its referrer knows as mere bytes, which refer to nothing.
    """

    def __init__(self, path: str) -> None:
        self._path = path
        self._leaves: set[bytes] = set()  # that the walk has yet to meet

    def __call__(self, record: bytes) -> list[bytes]:
        if (oid := records.oid_of(record)) in self._leaves:
            self._leaves.remove(oid)
            if not records.is_whole(record):
                return []
        records.check_record(self._path, record)
        found = safety.references(record)
        self._leaves.update(oid for oid, cls in found.items() if cls in (InlineBlock, Blob))
        return list(found)
