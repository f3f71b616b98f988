"""The seal: the store's file `last-commit`, which names a transaction that Data.fs must contain.

The seal tells two cases apart. If Data.fs ends before that transaction, committed data is lost and
the store is damaged. If a newer transaction is torn, a commit was cut short and is rolled back.

The file holds the transaction's id and that id's XXH3-64, 8 bytes each. It is overwritten in place
after Data.fs is synced, so it may lag after a crash but is never ahead, and needs no sync of its
own.
"""

import os
from contextlib import suppress

import xxhash

from oofsg_storage import folder
from oofsg_storage.files import plain_opener


def create_seal(path: str, tid: bytes) -> None:
    folder.write_synced(os.path.join(path, folder.SEAL), _encode(tid))


def advance_seal(path: str, tid: bytes) -> None:
    seal = os.path.join(path, folder.SEAL)
    # The commit has happened, whatever becomes of this.
    with suppress(OSError), open(seal, "r+b", buffering=0, opener=plain_opener) as file:
        file.write(_encode(tid))


def settle_seal(path: str) -> None:
    """Before anything is freed that an earlier commit needs, rule out a rollback to that commit."""
    folder.sync(os.path.join(path, folder.SEAL))


def read_seal(path: str) -> bytes:
    seal = os.path.join(path, folder.SEAL)
    for _ in range(3):  # a read can overlap the writer's write
        with suppress(FileNotFoundError), open(seal, "rb", opener=plain_opener) as file:
            data = file.read(32)
            if data == _encode(data[:8]):
                return data[:8]
    raise folder.damaged(path, f"the file {folder.SEAL} is missing or garbled")


def _encode(tid: bytes) -> bytes:
    return tid + xxhash.xxh3_64_digest(tid)
