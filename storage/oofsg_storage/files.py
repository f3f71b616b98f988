"""Reads and writes the files of blocks, each of which is checked against its length and checksum.

Nothing here uses ZODB, so any thread or worker process may use these classes.
"""

import errno
import fcntl
import os
import stat
import struct
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, BinaryIO, Self

import xxhash

from oofsg_storage.errors import DamagedBlockError, StoreError, as_store_error, damaged_block

if TYPE_CHECKING:
    from typing_extensions import Buffer

MAX_FRAME = 64 << 20
_FRAME_LENGTH = struct.Struct("<I")
_VERIFY_CHUNK = 1 << 20
# Other failures, such as too many open files, say nothing about the block.
_DAMAGE = {
    errno.ENOENT: "the file is missing",
    errno.EIO: "the disk cannot read it",
    errno.EISDIR: "it is not a regular file",
    errno.ELOOP: "it is not a regular file",
}


def plain_opener(path: str, flags: int) -> int:
    """An `opener` for `open` that follows no symbolic link and waits for no pipe."""
    return os.open(path, flags | os.O_NOFOLLOW | os.O_NONBLOCK, 0o666)


def fsync_suffices() -> bool:
    """Whether fsync reaches the disk. On macOS it leaves the bytes in the drive's cache."""
    return not hasattr(fcntl, "F_FULLFSYNC")


def sync_descriptor(descriptor: int) -> None:
    """Make a file's bytes, or a folder's names, survive a power cut."""
    if (full_sync := getattr(fcntl, "F_FULLFSYNC", None)) is not None:
        try:
            fcntl.fcntl(descriptor, full_sync)
            return
        except OSError as error:
            if error.errno not in (errno.ENOTSUP, errno.ENOTTY, errno.EINVAL):  # as on a share
                raise
    try:
        os.fsync(descriptor)
    except OSError as error:
        # Some shares and FUSE systems cannot sync a folder, and there is no other way to ask them.
        is_unsupported = error.errno in (errno.EINVAL, errno.ENOTSUP, errno.ENOSYS)
        if not (is_unsupported and stat.S_ISDIR(os.fstat(descriptor).st_mode)):
            raise


@dataclass(frozen=True)
class BlockFile:
    """A file, and the length and XXH3-64 checksum that it must have."""

    path: str
    size: int
    checksum: int

    def read(self) -> bytes:
        with self._open() as file:
            data = file.read(self.size)
        self._check(xxhash.xxh3_64_intdigest(data))
        return data

    def frames(self) -> Iterator[bytes]:
        """Yield what `write_frame` was given. The checksum is known only after the last frame."""
        digest = xxhash.xxh3_64()
        left = self.size
        with self._open() as file:
            while left:
                header = self._take(file, _FRAME_LENGTH.size)
                (length,) = _FRAME_LENGTH.unpack(header)
                left -= len(header) + length
                if left < 0 or length > MAX_FRAME:
                    raise self._damaged(f"a frame claims {length} bytes")
                frame = self._take(file, length)
                digest.update(header)
                digest.update(frame)
                yield frame
        self._check(digest.intdigest())

    def verify(self) -> None:
        digest = xxhash.xxh3_64()
        with self._open() as file:
            while chunk := file.read(_VERIFY_CHUNK):
                digest.update(chunk)
        self._check(digest.intdigest())

    @contextmanager
    def _open(self) -> Iterator[BinaryIO]:
        with as_store_error(self.path, "read the block"):
            try:
                with open(self.path, "rb", opener=plain_opener) as file:
                    found = os.fstat(file.fileno())
                    if not stat.S_ISREG(found.st_mode):
                        raise self._damaged("it is not a regular file")
                    if found.st_size != self.size:
                        raise self._damaged(f"it has {found.st_size} bytes, not {self.size}")
                    yield file
            except OSError as error:
                if error.errno not in _DAMAGE:
                    raise
                raise self._damaged(_DAMAGE[error.errno]) from error

    def _take(self, file: BinaryIO, length: int) -> bytes:
        data = file.read(length)
        if len(data) != length:
            raise self._damaged("it ends inside a frame")
        return data

    def _check(self, checksum: int) -> None:
        if checksum != self.checksum:
            raise self._damaged("its checksum is wrong")

    def _damaged(self, cause: str) -> DamagedBlockError:
        return damaged_block(self.path, cause)


class BlockWriter:
    """Writes one new file in `folder`. As a context manager, it removes an unfinished file."""

    def __init__(self, folder: str) -> None:
        self.size = 0
        self._path = os.path.join(folder, os.urandom(12).hex())
        self._digest = xxhash.xxh3_64()
        self._finished = False
        with as_store_error(folder, "write a block"):
            self._file = open(self._path, "xb")  # noqa: SIM115

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        if self._finished:
            return
        with suppress(OSError):  # closing flushes, which fails again on a full disk
            self._file.close()
        with suppress(OSError):
            os.remove(self._path)

    def write(self, data: "Buffer") -> None:
        with as_store_error(self._path, "write a block"):
            self.size += self._file.write(data)
        self._digest.update(data)

    def write_frame(self, data: "Buffer") -> None:
        length = memoryview(data).nbytes
        if length > MAX_FRAME:
            raise StoreError(f"{self._path}: a frame of {length} bytes exceeds {MAX_FRAME}")
        self.write(_FRAME_LENGTH.pack(length))
        self.write(data)

    def finish(self, *, sync: bool) -> BlockFile:
        """Close the file. With `sync`, its bytes survive a power cut."""
        with as_store_error(self._path, "write a block"):
            if sync:
                self._file.flush()
                sync_descriptor(self._file.fileno())
            self._file.close()
        self._finished = True
        return BlockFile(self._path, self.size, self._digest.intdigest())
