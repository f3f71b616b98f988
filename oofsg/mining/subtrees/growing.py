"""Finds all descendants of a level's patterns depth-first, and stores them for the level loop.

A rare pattern's instances are scattered over the tiles, so a join would make a call for each
candidate in each tile, and mostly find nothing. A task here instead gathers the instances of some
patterns, its roots, from all graphs, which pays only if its memory holds enough roots. The roots'
children enter the current level at once. Each block of deeper patterns is stored with the block of
its parents (`PatternBlock.ahead`), and enters its level when the loop gets there.
"""

from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import closing
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

from oofsg.engine import pattern_blocks
from oofsg.execution.executor import Executor
from oofsg.execution.worker import Worker
from oofsg.mining import spans
from oofsg.mining.checkpoints import Checkpoints, Pause
from oofsg.mining.level import OpenLevel
from oofsg.mining.problem import Problem
from oofsg.mining.selection.stages import Selection
from oofsg.mining.subtrees import pacing, task
from oofsg.mining.subtrees.flat_shards import BYTES_PER_ROW, Room
from oofsg.mining.subtrees.task import Brood, Roots, SubtreeTask
from oofsg.progress.events import Level, Progress
from oofsg.spec.settings import MAX_EDGES
from oofsg.spec.soundness import Shortcut
from oofsg_storage.schema import Ahead, PatternBlock, Span

MOST_ROOTS = 4000  # of one task, which tests the children of them all
# Subtrees differ much in size, and a level waits for its last task. So each thread gets so many
# tasks, by either measure, unless one would then read more rows for each root or instance.
_TASKS_BY_ROOTS, _ROWS_PER_ROOT = 12, 10_000
_TASKS_BY_INSTANCES, _ROWS_PER_INSTANCE = 3, 16
_SPACE_PER_INSTANCE = {True: 72, False: 240}  # by whether its graph stays in memory, or is copied
_SAVED_MEANWHILE = 6 * 10**6  # bytes of patterns. At a level's end, all threads would wait.
_MARGIN = 1.2  # Roots that find no room cost a further round.
_COUNTED_PER_GATHERED = 8  # An instance that is only counted takes so much less of a task's time.
_MOST_ROWS = 3 * 10**8  # Reading more graphs would keep a task from its checkpoint.
# Each task reads all graphs, which takes as long as joins for so many roots and their subtrees.
_LEAST_ROOTS = {"memory": 10, "disk": 60, "shards": 1000}


class _Batch(NamedTuple):
    """The roots of one task."""

    spans: list[Span]
    instances: int  # that they are expected to gather


class _Capacity(NamedTuple):
    """What one task can take."""

    instances: int  # of its roots, in all graphs
    of_a_root: int  # A root with more is only counted.
    guesses: bool  # whether it begins with a sample
    place: str  # where the graphs wait


class SubtreeGrower:
    def __init__(
        self,
        problem: Problem,
        selection: Selection,
        worker: Worker,
        executor: Executor,
        checkpoints: Checkpoints,
        progress: Progress,
    ) -> None:
        self._problem = problem
        self._selection = selection
        self._worker = worker
        self._executor = executor
        self._checkpoints = checkpoints
        self._progress = progress
        self._rows = sum(shard.rows for shard in problem.collection.shards)
        has_a_large_graph = any(piece.by_vertex for piece in problem.collection.pieces)
        self._suits = self._rows <= _MOST_ROWS and not has_a_large_graph  # or a task finds it out
        self._stretch = 1.0  # how many times the usual space the instances have proved to need
        self._balance = pacing.Balance(self._rows, len(problem.collection.shards))
        self._band = pacing.Band(checkpoints.clock, problem.allows(Shortcut.ONE_BAND), self._rows)

    def grow(
        self, level: OpenLevel, finished: Sequence[Level], pause: Pause, *, forced: bool
    ) -> None:
        """Unless it is `forced`, it leaves the level to the joins where those are the quicker."""
        capacity = self._capacity(level)
        if not self._suits or not (forced or self._pays(level, capacity)):
            self._worker.make_room_for_joins()
            return
        under_way: deque[_Batch] = deque()
        self._band.begin_level(finished)

        def tasks() -> Iterator[SubtreeTask]:
            for number, batch in enumerate(self._batches(level, capacity)):
                under_way.append(batch)
                yield self._task(level, number, batch.spans, capacity.guesses)

        with closing(self._executor.map(tasks())) as results:
            for found in results:
                if found is None:
                    self._suits = False
                    break
                batch = under_way.popleft()
                self._keep(level, batch.spans, found.broods)
                self._balance.add(found)
                if batch.instances > capacity.instances // 8:
                    needed = found.fullness * _MARGIN * capacity.instances / batch.instances
                    self._stretch = max(needed, (needed + self._stretch) / 2, 1)
                if self._checkpoints.unsaved > _SAVED_MEANWHILE:
                    self._checkpoints.commit()
                pause()
        self._balance.end_level(level.edges)
        if level.record.todo:
            self._worker.make_room_for_joins()

    def _capacity(self, level: OpenLevel) -> _Capacity:
        room = Room.of(self._worker, self._rows)
        beyond = BYTES_PER_ROW * self._rows - room.graphs
        held = self._worker.instances.budget
        place = "memory" if beyond <= 0 else "disk" if beyond <= held else "shards"
        share = room.space // _SPACE_PER_INSTANCE[beyond <= 0]
        sample = room.sample_share(self._rows, level.record.threshold)
        if not sample or self._can_be_searched_at_once(level, share):
            return _Capacity(share, min(task.MOST_INSTANCES, share // 10), False, place)
        share = room.space // _SPACE_PER_INSTANCE[True]
        of_a_root = min(task.MOST_INSTANCES, share // 10)
        return _Capacity(int(share / sample), int(of_a_root / sample), True, place)

    def _can_be_searched_at_once(self, level: OpenLevel, share: int) -> bool:
        """So can the few patterns that a guess has missed, whose children it would miss too."""
        weights = (sum(own) for _, own in self._weights(level, sorted(level.record.todo)))
        return sum(weights) <= share * self._executor.width

    def _pays(self, level: OpenLevel, capacity: _Capacity) -> bool:
        """Whether a task takes enough roots to repay its pass over the graphs."""
        blocks = [level.parents[at][1] for at in {span[0] for span in level.record.todo}]
        weight = sum(block.weight for block in blocks) / sum(block.size for block in blocks)
        has_begun = any(block.ahead for _, block in level.parents)
        is_enough = has_begun or capacity.instances >= _LEAST_ROOTS[capacity.place] * weight
        return is_enough and level.edges > self._balance.rests_until

    def _batches(self, level: OpenLevel, capacity: _Capacity) -> Iterator[_Batch]:
        """The spans, cut and grouped so that instances fit and all threads have work."""
        todo, width = sorted(level.record.todo), self._executor.width
        even = spans.patterns_in(todo) // (_TASKS_BY_ROOTS * width)
        most_roots = min(MOST_ROOTS, max(even, 8 + self._rows // _ROWS_PER_ROOT))
        even = sum(sum(costs) for _, costs in self._costs(level, todo, capacity.of_a_root))
        even //= _TASKS_BY_INSTANCES * width if width > 1 else 1
        enough = max(even, self._rows // _ROWS_PER_INSTANCE) + 1
        batch: list[Span] = []
        roots = instances = 0
        for (at, first, last), costs in self._costs(level, todo, capacity.of_a_root):
            for end, cost in enumerate(costs, first + 1):
                roots, instances = roots + 1, instances + cost
                if roots >= most_roots or instances >= min(
                    enough, capacity.instances / self._stretch
                ):
                    yield _Batch([*batch, (at, first, end)], instances)
                    batch, first, roots, instances = [], end, 0, 0
            if first < last:
                batch.append((at, first, last))
        if batch:
            yield _Batch(batch, instances)

    def _costs(
        self, level: OpenLevel, todo: list[Span], most: int
    ) -> Iterator[tuple[Span, list[int]]]:
        """For each root, the instances that it will gather, or as many as take the same time."""
        for span, own in self._weights(level, todo):
            yield span, [each // _COUNTED_PER_GATHERED if each > most else each for each in own]

    def _weights(self, level: OpenLevel, todo: list[Span]) -> Iterator[tuple[Span, list[int]]]:
        for at, some in groupby(todo, key=itemgetter(0)):
            weights = pattern_blocks.load(level.parents[at][1], self._problem.alphabet).weights()
            for span in some:
                yield span, weights[span[1] : span[2]]

    def _task(self, level: OpenLevel, number: int, batch: list[Span], guesses: bool) -> SubtreeTask:
        data = {at: level.parents[at][1].data.read() for at in {span[0] for span in batch}}
        roots = tuple(Roots(data[at], first, last) for at, first, last in batch)
        last_level = min(self._band.last_level(), self._problem.settings.max_edges or MAX_EDGES)
        depth, threshold = last_level - level.edges + 1, level.record.threshold
        return SubtreeTask(number, self._problem, roots, threshold, depth, guesses)

    def _keep(self, level: OpenLevel, batch: list[Span], broods: list[Brood]) -> None:
        owners: list[PatternBlock | None] = [None] * len(batch)
        done: list[list[Ahead]] = [[] for _ in batch]
        for brood in broods:
            block = self._block(level.edges - 1 + brood.depth, brood)
            ahead = brood.first, brood.last, block, brood.candidates, brood.instances
            owners.append(block)
            if (owner := owners[brood.owner]) is None:
                done[brood.owner].append(ahead)
            else:
                owner.ahead = (*owner.ahead, ahead)
        todo = spans.without(level.record.todo, batch)
        for (at, first, last), found in zip(batch, done, strict=True):
            spans.land(level.record, at, found)
            todo += ((at, *rest) for rest in spans.left_open(first, last, found))
            self._progress.advance(sum(each[1] - each[0] for each in found))
        level.record.todo = todo

    def _block(self, edges: int, brood: Brood) -> PatternBlock | None:
        if not brood.size:
            return None
        block = PatternBlock(brood.patterns, brood.size, brood.weight)
        patterns = pattern_blocks.parse(brood.patterns, self._problem.alphabet)
        self._checkpoints.note_unsaved(len(brood.patterns))
        self._selection.screen(edges, block, patterns)
        self._band.found(brood.size)
        return block
