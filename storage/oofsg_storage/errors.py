"""The root of oofsg's errors. It lives in the lowest layer so that every layer can raise it."""

import errno
from collections.abc import Iterator
from contextlib import contextmanager


class Error(Exception):
    """The base of every error that a user can cause."""


class StoreError(Error):
    """A store cannot be opened, read or written."""


class DamagedBlockError(StoreError):
    """A block is missing, or its length or checksum is not the recorded one."""


@contextmanager
def as_store_error(path: str, action: str) -> Iterator[None]:
    """Report a failure of the file system or of ZODB as "<path>: cannot <action>: <cause>"."""
    try:
        yield
    except (Error, MemoryError):
        raise
    except Exception as error:
        raise StoreError(f"{path}: cannot {action}: {_cause(error)}") from error


def _cause(error: Exception) -> str:
    if not isinstance(error, OSError) or not error.strerror:
        return ascii(error)[:200]
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return (
            f"the disk is full ({error.strerror}). "
            "Free some space and try again; what was saved before is intact"
        )
    return error.strerror
