"""Ensures that a store has one writer at a time.

The writer holds a `flock`, which the system releases however the process ends. NFS can be mounted
so that a `flock` does not exclude other machines, and there the writer also creates a claim, a file
that only one machine can create. A claim is left behind by a crash. Only the machine that it names
may take it over, because only there does the `flock` tell whether the writer still lives.
"""

import errno
import fcntl
import os
import re
import sys
import time
from contextlib import suppress
from io import FileIO

from oofsg_storage.errors import StoreError
from oofsg_storage.files import plain_opener
from oofsg_storage.folder import CLAIM, LOCK
from oofsg_storage.mounts import has_local_locks

_MAX_DESCRIPTION = 300
_ATTEMPTS = 20
_PAUSE_SECONDS = 0.01
_NO_LOCKS = {errno.ENOSYS, errno.ENOLCK, errno.ENOTSUP, errno.EOPNOTSUPP, errno.EINVAL}


class WriterLock:
    def __init__(self, path: str) -> None:
        self._file = FileIO(os.path.join(path, LOCK), "a+", opener=plain_opener)
        self._claim: str | None = None
        try:
            self._acquire(path)
            self._exclude_other_machines(path)
        except BaseException:
            self._give_up_claim()
            self._file.close()
            raise
        with suppress(OSError):  # on a full disk the writer goes unnamed
            self._file.truncate(0)
            self._file.write(_describe_this_process().encode(errors="replace"))

    def release(self) -> None:
        self._give_up_claim()
        with self._file, suppress(OSError):
            self._file.truncate(0)  # a store that is passed on should not tell who wrote it
            fcntl.flock(self._file, fcntl.LOCK_UN)  # closing is not enough after a fork

    def _exclude_other_machines(self, path: str) -> None:
        claim = os.path.join(path, CLAIM)
        if (claimant := _claimant(path)) and _is_here(claimant):
            os.remove(claim)  # its writer has ended, since the `flock` was free
        elif claimant:
            raise _held_elsewhere(path, claimant, CLAIM)
        if not has_local_locks(path):
            return
        # A machine whose own locks work makes no claim, but names itself in the lock's file.
        if os.fstat(self._file.fileno()).st_size and not _is_here(holder := _holder(self._file)):
            raise _held_elsewhere(path, holder, LOCK)
        try:
            file = FileIO(claim, "x", opener=plain_opener)
        except FileExistsError:
            raise _held_elsewhere(path, _claimant(path) or "another process", CLAIM) from None
        self._claim = claim
        with file:
            file.write(_describe_this_process().encode(errors="replace"))

    def _give_up_claim(self) -> None:
        if self._claim is not None:
            with suppress(OSError):
                os.remove(self._claim)

    def _acquire(self, path: str) -> None:
        for _ in range(_ATTEMPTS):  # `writer_of` holds the lock for an instant
            try:
                if _try_lock(self._file, fcntl.LOCK_EX):
                    return
            except OSError as error:
                if error.errno not in _NO_LOCKS:
                    raise
                raise StoreError(
                    f"{path}: its file system does not support flock ({error.strerror}), which "
                    "keeps two writers from damaging a store. Put the store on a local disk, or "
                    "have this one mounted with locks (Lustre: -o flock)"
                ) from error
            time.sleep(_PAUSE_SECONDS)
        raise StoreError(
            f"{path}: the store is being written by {_holder(self._file)}. "
            "Wait for it to finish, or stop it"
        )


def writer_of(path: str | os.PathLike[str]) -> str | None:
    """Describe the live writer of a store, as "pid 12 on host (command)", if it has one."""
    with suppress(OSError), FileIO(os.path.join(path, LOCK), opener=plain_opener) as file:
        if not _try_lock(file, fcntl.LOCK_SH):
            return _holder(file)
    claimant = _claimant(path)
    return claimant if claimant and not _is_here(claimant) else None


def _claimant(path: str | os.PathLike[str]) -> str | None:
    with suppress(OSError), FileIO(os.path.join(path, CLAIM), opener=plain_opener) as file:
        return _holder(file)
    return None


def _is_here(writer: str) -> bool:
    return re.match(rf"pid \d+ on {re.escape(os.uname().nodename)} \(", writer) is not None


def _held_elsewhere(path: str, writer: str, name: str) -> StoreError:
    files = " and ".join(os.path.join(path, each) for each in dict.fromkeys([name, LOCK]))
    return StoreError(
        f"{path}: the store is being written by {writer}, or was when that ended. NFS with nolock "
        "or local_lock cannot tell which from another machine. Wait for it to finish, or go on "
        f"from that machine. If you are sure that it has ended, remove {files}"
    )


def _try_lock(file: FileIO, kind: int) -> bool:
    try:
        fcntl.flock(file, kind | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True


def _describe_this_process() -> str:
    # Only the subcommand: later arguments may hold a password, as a database URI does.
    words = [os.path.basename(sys.argv[0]) or "python", *filter(str.isalpha, sys.argv[1:2])]
    return f"pid {os.getpid()} on {os.uname().nodename} ({' '.join(words)})"


def _holder(file: FileIO) -> str:
    text = os.pread(file.fileno(), _MAX_DESCRIPTION, 0).decode(errors="replace")
    return "".join(filter(str.isprintable, text)) or "another process"
