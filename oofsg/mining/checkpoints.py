"""Commits a run's state at intervals, so that an interrupted run can be resumed.

Only the coordinator's thread may use `Checkpoints`, because no other thread touches the database.
"""

import contextlib
from collections.abc import Callable, Iterator

from oofsg.base import machine
from oofsg.base.errors import DiskNearlyFull, Stopped
from oofsg.base.units import show_size
from oofsg.execution.budget import Budget
from oofsg.execution.clock import Clock
from oofsg.execution.instance_cache import InstanceCache, InstanceKey
from oofsg_storage.blocks import InlineBlock
from oofsg_storage.database import Database
from oofsg_storage.files import BlockFile
from oofsg_storage.schema import RunRecord

Pause = Callable[[], None]
"""To be called wherever the state is consistent. It may save, or stop at the time limit."""

_BYTES_PER_BLOB = 600  # of records in Data.fs
# A pack rewrites all of Data.fs, so within a run it must free enough to be worth the wait.
STALE_MEANWHILE = 128 * 10**6
_STALE_AT_END = 10**6
_UNSAVED_SHARE = 0.02  # of the memory budget or the free disk; a commit makes a few copies
# A run leaves as much of the disk free as it has written, up to this. So a small run fits on a
# crowded disk, and a large one leaves room for other programs and for an export.
_MOST_LEFT_FREE = 500 * 10**6
_COPIES_ON_DISK = 2  # a commit goes through a buffer file


class Checkpoints:
    def __init__(
        self,
        database: Database,
        record: RunRecord,
        instances: InstanceCache,
        budget: Budget,
        clock: Clock,
    ) -> None:
        self.record = record
        self._database = database
        self._instances = instances
        self._budget = budget
        self.clock = clock
        self._adopted: dict[InstanceKey, BlockFile] = {}  # the instance blocks in the store
        self._stale = 0  # bytes in the store that only a pack gives back
        self.unsaved = 0  # bytes of new patterns, which stay in memory until a commit
        self._pending = 0  # bytes of the blocks that the next commit writes
        self._records = 0  # bytes that the last commit wrote beside such blocks
        self._size_at_start = database.record_bytes()
        self._free = machine.free_disk(database.path)  # at the last commit
        self.warned_of_growth = False  # kept here, as this lasts through a run's attempts
        self._take_up_stored_instances()

    def temporary_block(self, data: bytes) -> InlineBlock:
        """A block of one checkpoint, which the next makes stale."""
        self._stale += len(data)
        self._pending += len(data)
        return InlineBlock(data)

    def note_unsaved(self, size: int) -> None:
        self.unsaved += size
        self._pending += size

    @contextlib.contextmanager
    def during(self, save: Callable[[], None] = lambda: None) -> Iterator[Pause]:
        """`save` writes the state into the run's records.

        The time limit strikes only in a pause or in an executor's wait, so it is saved then too.
        """

        def pause() -> None:
            self.clock.check()
            most_unsaved = _UNSAVED_SHARE * min(self._budget.memory, self._free)
            if self.clock.checkpoint_due() or self.unsaved > most_unsaved:
                save()
                self.commit()

        try:
            yield pause
        except DiskNearlyFull:
            raise
        except Stopped:
            save()
            self.commit()
            raise

    def commit(self) -> None:
        """Make the state durable, with the instance blocks that are in the cache now."""
        self._make_room()
        database, levels, files = self._database, self.record.levels, self._instances.files()
        for key in [key for key, file in self._adopted.items() if files.get(key) != file]:
            del self._adopted[key]
            if key[0] in levels and key[1:] in levels[key[0]].instances:
                database.discard(levels[key[0]].instances.pop(key[1:]), derived=True)
        fresh = [key for key in files if key not in self._adopted]
        for key in fresh:
            levels[key[0]].instances[key[1:]] = database.adopt(files[key], durable=False)
        size = database.record_bytes()
        database.commit()
        self._records = max(0, database.record_bytes() - size - self._pending)
        self.unsaved = self._pending = 0
        for key in fresh:
            self._adopted[key] = database.locate(levels[key[0]].instances[key[1:]])
            self._instances.moved(key, self._adopted[key])
        self._stale += _BYTES_PER_BLOB * len(fresh)
        worth_packing = self._stale > (_STALE_AT_END if self.record.finished else STALE_MEANWHILE)
        if worth_packing and database.disk_use() < machine.free_disk(database.path):  # for its copy
            database.pack()
            self._stale = 0
        database.trim()
        self._budget.tidy()
        self.clock.saved()

    def _make_room(self) -> None:
        """Give up the stored instances if the disk is short. If it still is, stop."""
        path = self._database.path
        written = max(0, self._database.record_bytes() - self._size_at_start)
        needed = _COPIES_ON_DISK * (self._pending + self._records) + min(written, _MOST_LEFT_FREE)
        if machine.free_disk(path) < needed:
            self._instances.release(None)
        self._free = machine.free_disk(path)
        if self._free < needed:
            self._database.abort()
            raise DiskNearlyFull(
                f"Stopped before the disk is full: {show_size(self._free)} is free at {path}. "
                "Free some space, or move the store to a larger disk. For fewer patterns, mine "
                "again with a higher -s or --max-edges; `oofsg drop` frees this run."
            )

    def _take_up_stored_instances(self) -> None:
        """Those of an earlier process, as far as the disk budget goes."""
        for level in self.record.levels.values():
            for (span, shard), block in level.instances.items():
                key = (level.edges, span, shard)
                self._adopted[key] = self._database.locate(block)
                self._instances.put(key, self._adopted[key], 0)
        self._instances.shrink_to_budget()
