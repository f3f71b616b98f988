"""The two persistent classes that hold bytes: in a file of their own, or inside Data.fs.

A block never changes once it is made.
"""

from persistent import Persistent
from ZODB.blob import Blob
from ZODB.utils import z64


class BlobBlock(Persistent):
    """A block in a file of its own. `Database.adopt` makes one and `Database.locate` finds it."""

    def __init__(self, size: int, checksum: int, blob: Blob) -> None:
        self.size = size
        self.checksum = checksum
        self.blob = blob


class InlineBlock(Persistent):
    """Up to a few MB inside Data.fs, where the checksum of its record covers it."""

    def __init__(self, data: bytes) -> None:
        self.size = len(data)
        self._data = bytes(data)

    def read(self) -> bytes:
        """Return the bytes, and keep no copy of them in the object cache."""
        data = self._data
        if self._p_serial != z64:
            self._p_deactivate()
        return data
