"""The store's file `reserve`, which sets aside 64 KiB so that a full disk can still be cleared.

Dropping a run or an import frees space only after a commit, and that commit needs some space
itself. So the reserve is deleted before such a commit, and filled again afterwards.
"""

import os
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from oofsg_storage import folder
from oofsg_storage.errors import DISK_FULL
from oofsg_storage.files import plain_opener

T = TypeVar("T")
_SIZE = 64 << 10  # a drop writes a few kB, to the commit buffer and then to Data.fs


def fill(path: str) -> None:
    """Fill the reserve as far as there is room, with random bytes, as zeros may be compressed."""
    name = os.path.join(path, folder.RESERVE)
    with suppress(OSError), open(name, "ab", buffering=0, opener=plain_opener) as file:
        file.write(os.urandom(max(0, _SIZE - file.tell())))


def release(path: str) -> None:
    folder.remove(os.path.join(path, folder.RESERVE))


def spent_if_needed(path: str, action: Callable[[], T]) -> T:
    """Carry out `action`, and on a full disk do so again with the reserve's room."""
    try:
        return action()
    except OSError as error:
        if error.errno not in DISK_FULL:
            raise
    release(path)
    return action()
