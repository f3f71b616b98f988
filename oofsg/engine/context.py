"""What every stage of a run works with."""

import contextlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from oofsg import _kernel
from oofsg._errors import Stopped
from oofsg.engine.budget import Budget
from oofsg.engine.collection import Collection
from oofsg.engine.control import Clock, Progress
from oofsg.engine.executor import Executor, Threads
from oofsg.engine.scope import Scope
from oofsg.engine.settings import MAX_EDGES, Settings
from oofsg.engine.shelf import Place
from oofsg_storage.blocks import InlineBlock
from oofsg_storage.database import Database
from oofsg_storage.files import BlockFile
from oofsg_storage.schema import RunRecord

_BYTES_PER_BLOB = 600
STALE_MEANWHILE = 128 * 10**6
_STALE_AT_END = 10**6
_UNSAVED_SHARE = 0.02  # of the memory budget


@dataclass
class Context:
    """Only the thread that owns it touches the database."""

    database: Database
    record: RunRecord
    settings: Settings
    collection: Collection
    budget: Budget
    clock: Clock
    progress: Progress
    threads: Threads
    executor: Executor  # the threads, or a cluster
    _adopted: dict[Place, BlockFile] = field(default_factory=dict)
    _stale: int = 0  # bytes in the store that only a pack gives back
    unsaved: int = 0  # bytes of new patterns, which stay in memory until a commit

    @property
    def scope(self) -> Scope:
        return Scope(self.settings.mode, self.settings.focus, self.settings.containing)

    @property
    def blanket(self) -> bool:
        return self.record.blanket

    @property
    def rules(self) -> _kernel.Rules:
        settings, most = self.settings, 2 * MAX_EDGES + 2
        vertices = min(settings.max_vertices or most, most)
        return _kernel.Rules(settings.form, _kernel.Shape[settings.shape], vertices, self.blanket)

    @property
    def keeps_subpatterns(self) -> bool:
        """Whether a level holds every connected part of the patterns of the next."""
        return not (self.settings.linear or self.blanket or self.settings.shape == "clique")

    @property
    def stop(self) -> _kernel.StopFlag:
        return self.threads.site.stop

    def passing_block(self, data: bytes) -> InlineBlock:
        """A block of a checkpoint, which the next one makes stale."""
        self._stale += len(data)
        return InlineBlock(data)

    def shelve_stored_instances(self) -> None:
        """Take up the instance blocks of an earlier process, as far as the disk budget goes."""
        shelf = self.threads.site.shelf
        for level in self.record.levels.values():
            for (span, shard), block in level.instances.items():
                place = (level.edges, span, shard)
                self._adopted[place] = self.database.locate(block)
                shelf.put(place, self._adopted[place], 0)
        shelf.shrink_to_budget()

    def commit(self) -> None:
        """Make the state durable, with the instance blocks that are on the shelf now."""
        shelf, levels = self.threads.site.shelf, self.record.levels
        files = shelf.files()
        for place in [place for place, file in self._adopted.items() if files.get(place) != file]:
            del self._adopted[place]
            if place[0] in levels and place[1:] in levels[place[0]].instances:
                self.database.discard(levels[place[0]].instances.pop(place[1:]), derived=True)
        fresh = [place for place in files if place not in self._adopted]
        for place in fresh:
            levels[place[0]].instances[place[1:]] = self.database.adopt(files[place], durable=False)
        self.database.commit()
        self.unsaved = 0
        for place in fresh:
            self._adopted[place] = self.database.locate(levels[place[0]].instances[place[1:]])
            shelf.moved(place, self._adopted[place])
        self._stale += _BYTES_PER_BLOB * len(fresh)
        if self._stale > (_STALE_AT_END if self.record.finished else STALE_MEANWHILE):
            self.database.pack()
            self._stale = 0
        self.database.trim()
        self.budget.tidy()
        self.clock.saved()

    @contextlib.contextmanager
    def checkpoints(self, save: Callable[[], None] = lambda: None) -> Iterator[Callable[[], None]]:
        """Give a function to call wherever `save` would record a consistent state.

        The time limit strikes only there or in an executor's wait, so it is saved then too.
        """

        def pause() -> None:
            self.clock.check()
            if self.clock.checkpoint_due() or self.unsaved > _UNSAVED_SHARE * self.budget.memory:
                save()
                self.commit()

        try:
            yield pause
        except Stopped:
            save()
            self.commit()
            raise
