"""A subclass of ZODB's FileStorage for the store's file Data.fs.

It adds a checksum to every record and verifies it on reading (see records.py). It never reads
ZODB's index file, which is a pickle. It keeps all Blobs in one flat folder, since a block never
changes and so needs no revisions.
"""

import os
import re
import time
from collections.abc import Callable, Container, Iterator
from contextlib import suppress
from io import BytesIO
from typing import Any, BinaryIO, NoReturn

from BTrees.QQBTree import QQTreeSet
from ZODB.FileStorage import FileStorage
from ZODB.interfaces import IBlobStorage
from ZODB.POSException import ConflictError
from ZODB.utils import p64, u64, z64
from zope.interface import classImplements

from oofsg_storage import folder, records, safety
from oofsg_storage.errors import DamagedBlockError
from oofsg_storage.files import fsync_suffices, sync_descriptor
from oofsg_storage.reachable import References
from oofsg_storage.seal import read_seal

_BLOB_NAME = re.compile(r"([0-9a-f]{16})\.blob")


class DataFile(FileStorage):
    """Serves one connection, which therefore always wants an object's latest record."""

    _file: BinaryIO

    def __init__(self, path: str, *, writable: bool, new: bool = False) -> None:
        self.path = path
        self.blobs = os.path.join(path, folder.BLOBS)
        self._open(writable, new)

    def _open(self, writable: bool, new: bool) -> None:
        self.sealed = None if new else read_seal(self.path)
        try:
            if writable:
                self._open_for_writing(new)
            else:
                self._open_for_reading()
        except BaseException:
            self.close()
            raise

    def _open_for_writing(self, new: bool) -> None:
        data = os.path.join(self.path, folder.DATA)
        folder.undo_interrupted_pack(self.path)
        if not new and not os.path.exists(data):  # ZODB would make an empty one
            raise folder.damaged(self.path, f"{folder.DATA} is missing")
        super().__init__(data, create=new, pack_keep_old=False)

    def _open_for_reading(self) -> None:
        # A pack may be between its renames, or may have been killed there.
        for name in (folder.DATA, folder.DATA_BEFORE_PACK) * 3:
            with suppress(FileNotFoundError):
                super().__init__(os.path.join(self.path, name), read_only=True)
                self._file = self._scanned
                return
        raise folder.damaged(self.path, f"{folder.DATA} is missing")

    def reopen(self) -> None:
        """Return to the last commit: a failure leaves ZODB's buffers and locks in any state."""
        self.close()
        self._open(writable=True, new=False)

    def close(self) -> None:
        for name in ("_file", "_scanned", "_tfile", "_files", "_lock_file"):
            if (file := getattr(self, name, None)) is not None:
                with suppress(OSError):  # closing flushes, which fails again on a full disk
                    file.close()

    def cut_failed_commit(self) -> None:
        """Drop a transaction that was written whole but could not be synced."""
        self.close()
        os.truncate(self._file_name, self._pos)

    def is_empty(self) -> bool:
        return z64 not in self._index

    def _restore_index(self) -> records.Scan | None:
        if self.sealed is None:
            return None
        found = records.scan(self._file.fileno(), self.sealed)
        if found.tid < self.sealed or z64 not in found.positions:
            cause = f"{folder.DATA} is cut short or garbled after byte {found.end}"
            raise folder.damaged(self.path, cause)
        if self._is_read_only:
            # ZODB reads on from the end of the scan, where a reader may meet anything.
            self._scanned, self._file = self._file, BytesIO()
        elif found.end < os.fstat(self._file.fileno()).st_size:
            self._file.truncate(found.end)  # a commit that never finished
        return found

    def _save_index(self) -> None:
        """Write no index file, since none is ever read."""

    def store(self, oid: bytes, serial: bytes, data: bytes, version: str, txn: object) -> None:
        safety.references(data)  # a stray NumPy number fails this commit, not every later read
        super().store(oid, serial, records.with_trailer(oid, data), version, txn)

    def loadBefore(self, oid: bytes, tid: bytes) -> tuple[bytes, bytes, None]:
        # ZODB would open the file again by name, and after a pack that is another file.
        record, serial = records.read_record(self._file.fileno(), self._lookup_pos(oid))
        records.check_record(self._file_name, record)
        return record, serial, None

    def tryToResolveConflict(self, oid: bytes, *states: object) -> NoReturn:
        """One writer has no conflicts, and ZODB's resolver unpickles freely."""
        raise ConflictError(oid=oid)

    def _finish_finish(self, tid: bytes) -> None:
        """ZODB calls plain fsync here. If this fails, the commit has not happened."""
        if not fsync_suffices():
            self._file.flush()
            sync_descriptor(self._file.fileno())
        super()._finish_finish(tid)

    def tpc_abort(self, txn: object) -> None:
        """Leave it to `reopen`, which follows every failed commit."""

    def blob_path(self, oid: bytes) -> str:
        """A block never changes, so its name needs no revision, nor a folder for revisions."""
        return f"{self.blobs}/{oid.hex()}.blob"

    def loadBlob(self, oid: bytes, serial: bytes) -> str:
        return self.blob_path(oid)

    def _blob_storeblob(self, oid: bytes, serial: bytes, filename: str) -> None:
        if filename != self.blob_path(oid):  # an adopted file is in place already
            os.rename(filename, self.blob_path(oid))

    def temporaryDirectory(self) -> str:
        return os.path.join(self.path, folder.SCRATCH)

    def sweep_blobs(self) -> None:
        """Remove the files of Blobs that were never committed, or were packed away."""
        self._keep_blobs(lambda oid: oid in self._index)

    def _keep_blobs(self, is_kept: Callable[[bytes], bool]) -> None:
        os.makedirs(self.blobs, exist_ok=True)
        for name in os.listdir(self.blobs):
            match = _BLOB_NAME.fullmatch(name)
            if match and not is_kept(bytes.fromhex(match[1])):
                folder.remove(os.path.join(self.blobs, name))

    def pack_all(self) -> None:
        folder.begin_pack(self.path)
        self.pack(time.time(), References(self._file_name))
        folder.remove(os.path.join(self.path, folder.DATA_AFTER_PACK))  # if there was no garbage
        folder.sync(self.path)

    def packer(self, storage: object, references: object, stop: bytes, gc: bool) -> Any:
        # Up to the last transaction, whatever the clock says.
        packed = FileStorage.packer(self, references, self.lastTransaction(), gc)
        if packed is not None:
            folder.sync(os.path.join(self.path, folder.DATA_AFTER_PACK))
        return packed

    def free_in_place(self) -> None:
        """Free what the catalog does not reach, without the room that a pack needs for its copy."""
        references, live = References(self._file_name), QQTreeSet()
        for _ in self._walk(z64, references, live):
            pass
        self._keep_blobs(lambda oid: u64(oid) in live)
        with suppress(OSError):  # where there are no holes, the next pack frees these
            for oid in self._oids():
                if u64(oid) not in live:
                    records.hollow_out(self._file.fileno(), self._lookup_pos(oid))

    def damage_below(self, oid: bytes, apart: Container[bytes]) -> Iterator[DamagedBlockError]:
        """An error for each damaged record that an object reaches, other than through `apart`."""

        def references(record: bytes) -> list[bytes]:
            found = safety.references(record) if records.is_whole(record) else ()
            return [each for each in found if each not in apart]

        for record in self._walk(oid, references, QQTreeSet()):
            try:
                records.check_record(self._file_name, record)
            except DamagedBlockError as error:
                yield error

    def _walk(
        self, root: bytes, references: Callable[[bytes], list[bytes]], seen: QQTreeSet
    ) -> Iterator[bytes]:
        waiting = [root]
        while waiting:
            if seen.add(u64(oid := waiting.pop())):
                record, _ = records.read_record(self._file.fileno(), self._lookup_pos(oid))
                waiting += references(record)
                yield record

    def _oids(self) -> Iterator[bytes]:
        """After a pack, the index is ZODB's own."""
        index = self._index
        return map(p64, index.tree) if isinstance(index, records.Positions) else iter(index)


classImplements(DataFile, IBlobStorage)
