"""An open store: its catalog, its blocks and its transactions. folder.py describes the format."""

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, suppress
from functools import partial
from typing import Self, TypeVar

from persistent import Persistent
from ZODB.blob import Blob
from ZODB.utils import z64

from oofsg_storage import folder, reserve
from oofsg_storage.blocks import BlobBlock
from oofsg_storage.connection import connect
from oofsg_storage.datafile import DataFile
from oofsg_storage.errors import DamagedBlockError, DiskFullError, StoreError, as_store_error
from oofsg_storage.files import BlockFile
from oofsg_storage.folder import FORMAT_VERSION, is_store
from oofsg_storage.lock import WriterLock, writer_of
from oofsg_storage.schema import Catalog
from oofsg_storage.seal import advance_seal, create_seal, read_seal, settle_seal

__all__ = ["FORMAT_VERSION", "Database", "is_store", "read_snapshot", "writer_of"]

T = TypeVar("T")
_SNAPSHOT_ATTEMPTS = 5


class Database:
    """A store, opened by its one writer or by any number of readers.

    A reader sees the last commit before it opened, and writes nothing. With `create`, an absent or
    empty folder becomes a store. Any thread may use a Database, but only one at a time.
    """

    catalog: Catalog

    def __init__(
        self, path: str | os.PathLike[str], *, writable: bool, create: bool = False
    ) -> None:
        self.path = os.path.abspath(path)
        self.scratch = os.path.join(self.path, folder.SCRATCH)
        self.writable = writable
        self._closed = False
        self._adopted: list[str] = []  # files to remove at an abort
        self._discarded: list[str] = []  # files to remove after the commit
        self._adopted_durable = False
        self._syncs: list[Future[None]] = []
        with as_store_error(self.path, "open the store"), ExitStack() as resources:
            self._syncing = resources.enter_context(ThreadPoolExecutor(1, "oofsg-sync"))
            self._open(resources, create=create and writable)
            self._resources = resources.pop_all()

    def _open(self, resources: ExitStack, *, create: bool) -> None:
        if create and not is_store(self.path):
            folder.begin_creation(self.path)
            self.version = FORMAT_VERSION
        else:
            self.version = folder.check_store(self.path)
        if self.writable:
            lock = reserve.spent_if_needed(self.path, partial(WriterLock, self.path))
            resources.callback(lock.release)
        new = create and not is_store(self.path)  # certain only under the lock
        data = partial(DataFile, self.path, writable=self.writable, new=new)
        self._data = reserve.spent_if_needed(self.path, data) if self.writable else data()
        resources.callback(self._data.close)
        self._connection = connect(self._data)
        self._transactions = self._connection.transaction_manager
        resources.callback(self._connection.db().close)
        self.catalog = self._connection.get(z64)
        if not isinstance(self.catalog, Catalog):
            raise folder.damaged(self.path, "its root is not a catalog")
        self.catalog._p_activate()
        if new:
            create_seal(self.path, self._data.lastTransaction())
            folder.write_version(self.path)
        if self.writable:
            self._prepare_to_write()

    def _prepare_to_write(self) -> None:
        if (last := self._data.lastTransaction()) != read_seal(self.path):
            # Its writer may have been killed before the sync, and later commits will rest on it.
            folder.sync(os.path.join(self.path, folder.DATA))
            advance_seal(self.path, last)
        self._sweep()
        folder.empty_scratch(self.path)
        if self.version < FORMAT_VERSION:
            # Old records are read as they are, but an old release could not read the new ones.
            folder.write_version(self.path)
            self.version = FORMAT_VERSION
        reserve.fill(self.path)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def adopt(self, file: BlockFile, *, durable: bool, synced: bool = True) -> BlobBlock:
        """Move a file from `scratch` into the store.

        A `durable` file that is not yet `synced` is synced in the background, before the commit.
        """
        self._require_writer()
        blob = Blob()
        self._connection.add(blob)
        # What Blob.consumeFile does, less a temporary file and a second rename.
        path = blob._p_blob_uncommitted = self._data.blob_path(blob._p_oid)
        self._adopted.append(path)
        self._adopted_durable |= durable
        with as_store_error(self.path, "add a block"):
            os.rename(file.path, path)
            if durable and not synced:
                try:
                    self._syncs.append(self._syncing.submit(folder.sync, path))
                except RuntimeError:  # no thread is to be had, as while Python exits
                    folder.sync(path)
        return BlobBlock(file.size, file.checksum, blob)

    def locate(self, block: BlobBlock) -> BlockFile:
        """Where a block's file is, or was. Only reading it finds out which."""
        match block:
            case BlobBlock(size=int(size), checksum=int(checksum), blob=Blob(_p_oid=bytes(oid))):
                return BlockFile(self._data.blob_path(oid), size, checksum)
        raise DamagedBlockError(f"{self.path}: damaged block: its record names no file")

    def discard(self, block: BlobBlock, *, derived: bool) -> None:
        """Remove a block's file: at once if it can be derived again, else after the next commit."""
        self._require_writer()
        path = self.locate(block).path
        if derived:
            with as_store_error(self.path, "remove a block"):
                folder.remove(path)
        else:
            self._discarded.append(path)

    def commit(self) -> None:
        """Save all changes. If that fails, every object is as it was at the last commit."""
        self._require_writer()
        with as_store_error(self.path, "save to the store"):
            try:
                for sync in self._syncs:
                    sync.result()
                if self._adopted_durable:
                    folder.sync(self._data.blobs)
                # From here on only Data.fs can tell which files to keep, so `_recover` asks it.
                discarded = self._discarded
                self._forget_files()
                self._transactions.commit()
            except BaseException:
                self._recover(self._data.cut_failed_commit)
                raise
        advance_seal(self.path, self._data.lastTransaction())
        _remove_files(discarded)

    def abort(self) -> None:
        """Undo all changes since the last commit."""
        if not self._closed:
            self._transactions.abort()
            _remove_files(self._adopted)
            self._forget_files()

    def close(self) -> None:
        """Abort, and release the store. Closing again does nothing."""
        if self._closed:
            return
        with self._resources:
            self.abort()
            self._closed = True
            if self.writable:
                with suppress(OSError):
                    folder.remove(os.path.join(self.path, folder.COMMIT_BUFFER))
                    if is_store(self.path):  # unless it was deleted meanwhile
                        folder.empty_scratch(self.path)

    def trim(self) -> None:
        """Shrink the object cache to its bound, which ZODB does only between transactions."""
        self._connection.cacheGC()

    def pack(self) -> bool:
        """Commit, then free old revisions and all that the catalog does not reach.

        Returns False if a damaged record hides what it reaches. Then nothing is freed.
        """
        self._commit_with_catalog()
        return self._free(self._data.pack_all)

    def commit_removal(self) -> None:
        """Commit with the reserve's room, so on a full disk too. `free_removed` must follow."""
        self._require_writer()
        with as_store_error(self.path, "save to the store"):
            reserve.release(self.path)
        self._commit_with_catalog()

    def free_removed(self) -> bool:
        """Free space as `pack` does, but in place if its copy does not fit. Renews the reserve."""
        self._require_writer()
        try:
            is_freed = self._free(self._data.pack_all)
        except DiskFullError:
            self._require_writer()  # A failure to recover closes the store.
            is_freed = self._free(self._data.free_in_place)
            with suppress(DiskFullError):  # there may be room for the copy now
                self._free(self._data.pack_all)
        reserve.fill(self.path)
        return is_freed

    def damage_below(
        self, root: Persistent, apart: Iterable[Persistent] = ()
    ) -> Iterator[DamagedBlockError]:
        """An error for each damaged record that `root` reaches, other than through `apart`."""
        with as_store_error(self.path, "check the store"):
            yield from self._data.damage_below(root._p_oid, {each._p_oid for each in apart})

    def _commit_with_catalog(self) -> None:
        self._require_writer()
        self.catalog._p_changed = True  # so that a pack keeps the transaction which the seal names
        self.commit()

    def _free(self, free_garbage: Callable[[], None]) -> bool:
        with as_store_error(self.path, "pack the store"):
            settle_seal(self.path)
            try:
                free_garbage()
            except BaseException as error:
                self._recover(self._data.close)
                if isinstance(error, DamagedBlockError):
                    return False
                raise
            self._data.sweep_blobs()
        return True

    def is_current(self) -> bool:
        """Whether no writer has committed since this was opened."""
        return read_seal(self.path) == self._data.sealed

    def record_bytes(self) -> int:
        """The size of Data.fs, to which each commit appends its records and inline blocks."""
        return int(self._data.getSize())

    def disk_use(self) -> int:
        """The bytes in all of the store's files, but for its reserve."""
        with as_store_error(self.path, "measure the store"):
            return folder.disk_use(self.path)

    def _recover(self, stop_writing: Callable[[], None]) -> None:
        try:
            self._transactions.abort()
            self._forget_files()
            stop_writing()
            self._data.reopen()
            self._connection.forget_states()
            self._sweep()
        except BaseException:
            self.close()
            raise

    def _sweep(self) -> None:
        folder.remove_leftovers(self.path)
        self._data.sweep_blobs()

    def _forget_files(self) -> None:
        self._adopted, self._discarded, self._adopted_durable = [], [], False
        self._syncs = []

    def _require_writer(self) -> None:
        if self._closed:
            raise StoreError(f"{self.path}: the store is closed")
        if not self.writable:
            raise StoreError(f"{self.path}: the store is open for reading only")


def _remove_files(paths: list[str]) -> None:
    for path in paths:
        with suppress(OSError):  # the next pack tries again
            os.remove(path)


def read_snapshot(path: str | os.PathLike[str], action: Callable[[Database], T]) -> T:
    """Apply `action` to the store, read-only; again if a writer took a block from under it."""
    for _ in range(_SNAPSHOT_ATTEMPTS - 1):
        with Database(path, writable=False) as database:
            try:
                return action(database)
            except DamagedBlockError:
                if database.is_current():
                    raise
    with Database(path, writable=False) as database:
        return action(database)
