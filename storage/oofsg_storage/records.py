"""Checked records in Data.fs, which has no checksums of its own.

The file is as `ZODB.FileStorage.format` describes it. After its two pickles, each record has a
trailer that ZODB's tools ignore: the object id, then the XXH3-64 of all before it, 8 bytes each.
"""

import mmap
import os
import struct
from typing import NamedTuple

import xxhash
from BTrees.QQBTree import QQBTree
from ZODB.utils import p64, u64, z64

from oofsg_storage.errors import damaged_block

_MAGIC = b"FS30"
_TRANSACTION = struct.Struct(">8sQcHHH")  # id, length, status, the lengths of three notes
_RECORD = struct.Struct(">Q8sQQHQ")  # object, serial, previous, transaction, 0, length
_TRAILER_SIZE = 16
_APPENDED, _PACKED = b" ", b"p"  # the statuses of a committed transaction


class Positions:
    """Where each object's latest record is. As ZODB's fsIndex, but `scan` fills `tree` in C."""

    def __init__(self) -> None:
        self.tree = QQBTree()

    def __bool__(self) -> bool:
        return bool(self.tree)

    def __contains__(self, oid: bytes) -> bool:
        return u64(oid) in self.tree

    def __getitem__(self, oid: bytes) -> int:
        return int(self.tree[u64(oid)])

    def get(self, oid: bytes, default: int) -> int:
        return int(self.tree.get(u64(oid), default))

    def update(self, positions: dict[bytes, int]) -> None:
        self.tree.update({u64(oid): position for oid, position in positions.items()})

    def maxKey(self) -> bytes:
        return bytes(p64(self.tree.maxKey()))


class Scan(NamedTuple):
    positions: Positions
    end: int  # of the last whole transaction
    tid: bytes  # of that transaction


def with_trailer(oid: bytes, pickles: bytes) -> bytes:
    body = pickles + oid
    return body + xxhash.xxh3_64_digest(body)


def oid_of(record: bytes) -> bytes:
    """Even a damaged record has the right one, since `scan` compares it with the header's."""
    return record[-_TRAILER_SIZE:-8]


def is_whole(record: bytes) -> bool:
    return xxhash.xxh3_64_digest(memoryview(record)[:-8]) == record[-8:]


def check_record(path: str, record: bytes) -> None:
    if not is_whole(record):
        raise damaged_block(path, f"the checksum of object {oid_of(record).hex()} is wrong")


def read_record(descriptor: int, position: int) -> tuple[bytes, bytes]:
    """Return the record at a position that `scan` gave, and the id of its transaction."""
    _, tid, _, _, _, length = _RECORD.unpack(os.pread(descriptor, _RECORD.size, position))
    return os.pread(descriptor, length, position + _RECORD.size), tid


def hollow_out(descriptor: int, position: int) -> None:
    """Give the disk back the whole pages inside a record, where the system can punch holes.

    Its header and trailer stay, so `scan` passes over it as before.
    """
    *_, length = _RECORD.unpack(os.pread(descriptor, _RECORD.size, position))
    body, page = position + _RECORD.size, mmap.ALLOCATIONGRANULARITY
    first, stop = -(-body // page) * page, (body + length - _TRAILER_SIZE) // page * page
    if first < stop and (punch := getattr(mmap, "MADV_REMOVE", None)) is not None:
        with mmap.mmap(descriptor, stop - first, offset=first) as pages:
            pages.madvise(punch)


def scan(descriptor: int, sealed: bytes) -> Scan:
    """Index the transactions before the first that is unfinished, malformed or torn.

    ZODB syncs a transaction together with its committed flag, so after a power cut the flag may be
    on disk without the rest. Those newer than `sealed` must therefore pass their checksums. What a
    pack wrote was synced before it was put in place, and is no history that could be rolled back.

    This replaces Data.fs.index, which is a pickle and could run anything, and ZODB's own scan,
    which passes over some damage and cuts the file at the rest.
    """
    positions, end, last_tid = Positions(), len(_MAGIC), z64
    size = os.fstat(descriptor).st_size
    if os.pread(descriptor, len(_MAGIC), 0) != _MAGIC:
        return Scan(positions, 0, last_tid)
    while len(header := os.pread(descriptor, _TRANSACTION.size, end)) == _TRANSACTION.size:
        tid, length, status, *notes = _TRANSACTION.unpack(header)
        if status not in (_APPENDED, _PACKED) or tid <= last_tid or end + length + 8 > size:
            break
        first = end + _TRANSACTION.size + sum(notes)
        found = _scan_transaction(descriptor, tid, end, first, end + length, positions.tree)
        if found is None:
            break
        doubtful = found.values() if tid > sealed and status == _APPENDED else ()
        if not all(is_whole(read_record(descriptor, at)[0]) for at in doubtful):
            break
        positions.tree.update(found)
        end, last_tid = end + length + 8, tid
    return Scan(positions, end, last_tid)


def _scan_transaction(
    descriptor: int, tid: bytes, start: int, position: int, stop: int, earlier: QQBTree
) -> dict[int, int] | None:
    found = {}
    header = os.pread(descriptor, _RECORD.size, position)
    while position < stop and len(header) == _RECORD.size:
        oid, serial, previous, owner, version, length = _RECORD.unpack(header)
        found[oid] = position
        position += _RECORD.size + length
        if serial != tid or owner != start or version or previous != earlier.get(oid, 0):
            return None
        if length <= _TRAILER_SIZE or position > stop:
            return None
        # One read gives this record's trailer and what follows it.
        data = os.pread(descriptor, _TRAILER_SIZE + _RECORD.size, position - _TRAILER_SIZE)
        if data[:8] != header[:8]:
            return None
        header = data[_TRAILER_SIZE:]
    return found if position == stop and header[:8] == p64(stop - start) else None
