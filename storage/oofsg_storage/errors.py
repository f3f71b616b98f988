"""The root of oofsg's errors. It lives in the lowest layer so that every layer can raise it."""

import errno
from collections.abc import Iterator
from contextlib import contextmanager

DISK_FULL = errno.ENOSPC, errno.EDQUOT, errno.EFBIG


class Error(Exception):
    """The base of every error that a user can cause."""


class StoreError(Error):
    """A store cannot be opened, read or written."""


class DamagedBlockError(StoreError):
    """A block is missing, or its length or checksum is not the recorded one."""


class DiskFullError(StoreError):
    """A write found no room."""


def damaged_block(path: str, cause: str) -> DamagedBlockError:
    """A block does not know what it belongs to, so a note says how to find that out."""
    error = DamagedBlockError(f"{path}: damaged block: {cause}")
    error.add_note("`oofsg verify` names the run or import that it belongs to, and the way out.")
    return error


@contextmanager
def as_store_error(path: str, action: str) -> Iterator[None]:
    """Report a failure of the file system or of ZODB as "<path>: cannot <action>: <cause>"."""
    try:
        yield
    except (Error, MemoryError):
        raise
    except Exception as error:
        is_full = isinstance(error, OSError) and error.errno in DISK_FULL
        kind = DiskFullError if is_full else StoreError
        raise kind(f"{path}: cannot {action}: {_cause(error)}") from error


def _cause(error: Exception) -> str:
    if not isinstance(error, OSError) or not error.strerror:
        return ascii(error)[:200]
    if error.errno in DISK_FULL:
        return (
            f"the disk is full ({error.strerror}). "
            "Free some space and try again; what was saved before is intact"
        )
    return error.strerror
