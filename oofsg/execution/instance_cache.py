"""Keeps track of the files of instances that one worker has stored, within the disk budget.

They spare the next level from finding its parents' instances again, and no result depends on them.
"""

import contextlib
import os
import threading

from oofsg_storage.files import BlockFile
from oofsg_storage.schema import Span

InstanceKey = tuple[int, Span, int]
"""The level whose count wrote the block, the span whose instances it holds, and the shard."""

_MOST_BLOCKS = 12_000  # each costs memory here and an object in the store: about 7 MB in all


class InstanceCache:
    """Instances can be rebuilt by replay, so any block may be refused or dropped."""

    def __init__(self, folder: str, budget: int) -> None:
        self.folder = folder
        self.budget = self._free = budget
        self._files: dict[InstanceKey, BlockFile] = {}
        self._lock = threading.Lock()

    def find(self, key: InstanceKey) -> BlockFile | None:
        return self._files.get(key)

    def files(self) -> dict[InstanceKey, BlockFile]:
        with self._lock:
            return dict(self._files)

    def reserve(self, expected: int, most: int) -> int:
        """Set room aside for a block. Returns how much, or 0 if it is unlikely to fit."""
        with self._lock:
            if expected > self._free or len(self._files) >= _MOST_BLOCKS:
                return 0
            room = min(most, max(expected, self._free // 2))
            self._free -= room
            return room

    def give_back(self, room: int) -> None:
        """End a reservation for a file that is no block, and is gone."""
        with self._lock:
            self._free += room

    def put(self, key: InstanceKey, file: BlockFile | None, room: int) -> None:
        """End a reservation, with the block that was written in it if any."""
        with self._lock:
            self._free += room
            if file is not None:
                self._remove(key)
                self._files[key] = file
                self._free -= file.size

    def moved(self, key: InstanceKey, file: BlockFile) -> None:
        with self._lock:
            self._files[key] = file

    def drop(self, key: InstanceKey) -> None:
        with self._lock:
            self._remove(key)

    def release(self, level: int | None, spans: list[Span] | None = None) -> None:
        """Drop the blocks of these spans of a level; None means all."""
        with self._lock:
            for key in list(self._files) if spans != [] else ():
                if level in (None, key[0]) and (spans is None or key[1] in spans):
                    self._remove(key)

    def shrink_to_budget(self) -> None:
        with self._lock:
            while self._free < 0 and self._files:
                self._remove(next(reversed(self._files)))

    def _remove(self, key: InstanceKey) -> None:
        file = self._files.pop(key, None)
        if file is not None:
            self._free += file.size
            with contextlib.suppress(OSError):
                os.unlink(file.path)
