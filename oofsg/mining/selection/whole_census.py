"""The stage that counts the occurrences of all small patterns in one pass, in place of the levels.

`kernel/search/occurrences/set_census.h` does the counting. The sums wait in the store until
`mining/landing.py` puts their patterns into levels. The stage leaves the work to the level loop
where that is quicker, as with large hubs in sparse graphs, or where formulas can count the
patterns.
"""

from collections import deque
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from oofsg import _kernel
from oofsg.engine import tuning
from oofsg.engine.tiling import Tiling
from oofsg.execution.executor import Executor
from oofsg.execution.worker import Worker
from oofsg.measures.network import Network
from oofsg.mining.landing import Landing
from oofsg.mining.selection.stage import Stage
from oofsg.mining.selection.steps import Steps
from oofsg.shards.parts import VertexRange
from oofsg.spec.settings import Settings
from oofsg.spec.soundness import Case, Shortcut, allows

LEAST_VERTICES = 3  # Smaller patterns have no two last vertices to count by pairs.

# A task pauses when it has met so many different sets. With its counters, each takes these bytes.
FEWEST_SETS, MOST_SETS, _BYTES_PER_SET = 4000, 200_000, 4000
_BYTES_PER_SUM = 200  # with its key, while it waits for a checkpoint


class Slice(NamedTuple):
    found: list[tuple[bytes, int]]  # keys, with their occurrences
    vertices_left: int
    remainder: bytes
    steps: int


@dataclass(frozen=True)
class SetsTask:
    """Count the sets whose highest vertex lies in a range."""

    part: VertexRange
    tiling: Tiling
    remainder: bytes

    def run(self, worker: Worker) -> list[Slice]:
        """It gives nothing if the levels would be quicker."""
        make = partial(self._census_if_it_pays, worker.stop)
        prepared = worker.beside_network(self.tiling, self.part.pieces, make, "sets")
        roots, seconds = (self.part.first, self.part.last), tuning.SLICE_SECONDS
        return [
            Slice(*census.count(roots, seconds, most_sets, self.remainder, worker.stop))
            for census, most_sets in prepared
        ]

    def _census_if_it_pays(
        self, stop: _kernel.StopFlag, network: Network, free: int, threads: int
    ) -> list[tuple[_kernel.WholeCensus, int]]:
        from oofsg.measures.occurrences.formulas import most_vertices_by_formula

        settings, room = self.tiling.settings, max(0, free // 2)
        if _most_vertices(settings) <= most_vertices_by_formula(network, free):
            return []
        limits = _most_vertices(settings), settings.size_limits[0]
        shape = settings.kind.kernel_shape(settings.shape)
        census = _kernel.WholeCensus(
            network.kernel, *limits, shape, settings.form, room, threads, stop
        )
        most_sets = min(max(room // threads // _BYTES_PER_SET, FEWEST_SETS), MOST_SETS)
        return [(census, most_sets)] if census.pays else []


class WholeCensus(Stage):
    @classmethod
    def applies(cls, settings: Settings) -> bool:
        return allows(Shortcut.WHOLE_CENSUS, Case(settings))

    def leap(self, executor: Executor, steps: Steps) -> bool:
        record, alphabet = self.record, self.problem.alphabet
        landing = Landing(alphabet, self.search.checkpoints, self.search.screen)
        most = _kernel.WholeCensus.most_vertices(alphabet)
        if not record.leapt and record.ranges_left != {}:
            if LEAST_VERTICES <= _most_vertices(self.settings) <= most:
                record.leapt = self._count(executor, steps, landing)
            if not record.leapt:
                record.pieces = None
            record.ranges_left = {}
        if record.leapt and record.pieces is not None:
            steps.progress.start("sorting")
            steps.take("leap", landing.replacements())
        return record.leapt

    def _count(self, executor: Executor, steps: Steps, landing: Landing) -> bool:
        """False if a task declines."""
        parts = [part for part in self.problem.parts if isinstance(part, VertexRange)]
        left = dict(self.record.ranges_left or {part.number: (part.size, b"") for part in parts})
        sums: dict[bytes, int] = {}
        due, under_way = deque(left), deque[int]()

        def tasks() -> Iterator[SetsTask]:
            while due:
                under_way.append(number := due.popleft())
                yield SetsTask(parts[number], self.problem.tiling, left[number][1])

        def save() -> None:
            landing.add_up(sums)
            sums.clear()
            self.record.ranges_left, self.record.leapt = dict(left), not left

        steps.progress.start("occurrences", sum(vertices for vertices, _ in left.values()))
        with self.search.checkpoints.during(save) as pause:
            while due:
                with closing(executor.map(tasks())) as results:
                    for result in results:
                        if not result:
                            return False
                        number, done = under_way.popleft(), result[0]
                        self._add(done, sums)
                        steps.progress.advance(left.pop(number)[0] - done.vertices_left)
                        if done.vertices_left:
                            left[number] = done.vertices_left, done.remainder
                            due.appendleft(number)
                            steps.progress.searched(done.steps)
                        pause()
        if self.record.pieces is None:  # No checkpoint has come, which spares most of the sorting.
            landing.replace_at_once(sums)
        else:
            save()
        return True

    def _add(self, done: Slice, sums: dict[bytes, int]) -> None:
        known = len(sums)
        for key, occurrences in done.found:
            sums[key] = sums.get(key, 0) + occurrences
        self.search.checkpoints.note_unsaved((len(sums) - known) * _BYTES_PER_SUM)
        self.record.levels[1].joined += done.steps


def _most_vertices(settings: Settings) -> int:
    edges, vertices = settings.size_limits
    return min(edges + 1, vertices)
