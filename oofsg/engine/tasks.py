"""The work that a search does on one shard. Tasks touch no database, so they can run anywhere."""

import contextlib
from dataclasses import dataclass
from typing import Protocol, TypeVar

from oofsg import _kernel
from oofsg.engine.collection import ShardRef
from oofsg.engine.scope import Scope, Search, walk_limits
from oofsg.engine.site import Site
from oofsg_storage.errors import StoreError
from oofsg_storage.files import BlockFile, BlockWriter
from oofsg_storage.schema import Span

Result_co = TypeVar("Result_co", covariant=True)


class Task(Protocol[Result_co]):
    @property
    def shard(self) -> ShardRef: ...

    def run(self, site: Site) -> Result_co: ...


@dataclass(frozen=True)
class CensusTask:
    """Count one part of a shard's labels and single edges."""

    shard: ShardRef
    scope: Scope
    part: int
    parts: int

    def run(self, site: Site) -> tuple[bytes, int]:
        """The rows, and how many edges repeat another."""
        shard, mode = site.load(self.shard), self.scope.mode
        rows = _kernel.census(shard, self.scope.mask(shard, site.stop), mode, self.part, self.parts)
        if self.part:
            return rows, 0
        return rows, _kernel.count_repeats(shard, mode, self.shard.mirrored)


@dataclass(frozen=True)
class Job:
    """One plan, and what to do about instances while it is counted."""

    plan: _kernel.Plan
    most_discoveries: int
    level: int
    span: Span
    source: Span | None = None  # whose stored instances, a level before, spare a replay
    last_use: bool = False  # of those
    bytes_per_graph: float | None = None  # expected of its own instances; None not to store them


@dataclass(frozen=True)
class Counted:
    tally: _kernel.Tally | None  # None if the plan discovered too much, and must be split
    stored: int = 0


@dataclass(frozen=True)
class CountTask:
    """Join and count in one shard."""

    shard: ShardRef
    search: Search
    jobs: tuple[Job, ...]

    def run(self, site: Site) -> list[Counted]:
        tiles = site.tiles(self.search, self.shard)
        return [self._count(site, tiles, job) for job in self.jobs]

    def _count(self, site: Site, tiles: _kernel.Tiles, job: Job) -> Counted:
        source = (job.level - 1, job.source, self.shard.number) if job.source else None
        stored = site.shelf.find(source) if source else None
        try:
            if stored or job.bytes_per_graph is not None:
                # A damaged block or a full disk costs a replay and nothing else.
                with contextlib.suppress(StoreError, OSError, _kernel.BadData):
                    return self._count_on_disk(site, tiles, job, stored)
            limits = walk_limits(site.stop, job.most_discoveries)
            return Counted(_kernel.count(tiles, job.plan, limits, None, None, 0)[0])
        except _kernel.Overflow:
            return Counted(None)
        finally:
            if source and job.last_use and not site.stop.raised:
                site.shelf.drop(source)

    def _count_on_disk(
        self, site: Site, tiles: _kernel.Tiles, job: Job, stored: BlockFile | None
    ) -> Counted:
        limits = walk_limits(site.stop, job.most_discoveries)
        frames = stored.frames() if stored else None
        room = 0
        if job.bytes_per_graph is not None:
            expected = int(job.bytes_per_graph * self.shard.graphs) + 1
            room = site.shelf.reserve(expected, most=8 * expected + 2**20)
        if not room:
            return Counted(_kernel.count(tiles, job.plan, limits, frames, None, 0)[0])
        file = None
        try:
            with BlockWriter(site.shelf.folder) as writer:
                tally, whole = _kernel.count(
                    tiles, job.plan, limits, frames, writer.write_frame, room
                )
                file = writer.finish(sync=False) if whole else None
            return Counted(tally, file.size if file else 0)
        finally:
            site.shelf.put((job.level, job.span, self.shard.number), file, room)
