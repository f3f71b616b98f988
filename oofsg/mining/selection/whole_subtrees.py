"""The stage for --whole-subtrees, which finds all its patterns at once, without the level loop.

One pass over the shards counts the subtrees by their hashes, and a second counts by their codes
those whose hash is frequent (see `kernel/join/trees/subtree_counts.h`). If the hashes would not fit
in memory, they are split into shares, and each share gets its own two passes. `mining/landing.py`
then puts the subtrees into levels. The progress is saved in `RunRecord.whole_subtrees`, so a run
can resume after any shard.
"""

from collections import Counter
from contextlib import closing
from dataclasses import dataclass, replace
from typing import Any

from oofsg import _kernel
from oofsg.base.errors import Error
from oofsg.engine.tiling import Tiling
from oofsg.execution.executor import Executor
from oofsg.execution.worker import Worker
from oofsg.mining.census import MOST_BYTES
from oofsg.mining.checkpoints import Pause
from oofsg.mining.landing import Landing
from oofsg.mining.selection.stage import Search, Stage
from oofsg.mining.selection.steps import Steps
from oofsg.progress.events import Progress
from oofsg.shards.parts import ShardRef
from oofsg.spec.settings import MAX_EDGES, Settings

HASH_MASK = 2**64 - 1  # Tests leave few bits, to make subtrees collide.
KEY_BYTES_AT_ONCE = 2 * 10**6  # A task returns about so many, and as many wait to be saved.
BYTES_PER_SUBTREE = 110  # This is for its hash and its counts, in the sum and in a checkpoint.
LEAST_ROOM = 4 * 10**6


@dataclass(frozen=True)
class HashTask:
    """Count one share of a shard's whole subtrees by their hashes."""

    part: ShardRef
    tiling: Tiling
    share: tuple[int, int]
    hash_mask: int

    def question(self) -> _kernel.WholeQuestion:
        settings = self.tiling.settings
        edges, vertices = settings.size_limits
        # A subtree of any size must be seen, or one beyond `MAX_EDGES` would be dropped silently.
        limits = (
            (edges if edges <= MAX_EDGES else 2**32 - 1),
            (vertices if vertices <= MAX_EDGES + 1 else 2**32 - 1),
        )
        counts_graphs = settings.support_measure.counts_graphs
        return _kernel.WholeQuestion(limits, counts_graphs, self.share, self.hash_mask)

    def run(self, worker: Worker) -> bytes:
        return self.question().count_hashes(worker.tiles(self.tiling, self.part))


@dataclass(frozen=True)
class SpellTask:
    """Give the keys and counts of the subtrees that have one of these hashes, from a place on."""

    counted: HashTask
    hashes: bytes
    most_bytes: int
    place: int = 0

    @property
    def part(self) -> ShardRef:
        return self.counted.part

    def run(self, worker: Worker) -> tuple[list[tuple[bytes, int]], int, bool]:
        """Also where to go on, or 0 at the end, and whether a subtree is too large to spell."""
        tiling = self.counted.tiling
        tiles, form = worker.tiles(tiling, self.part), tiling.settings.form
        return self.counted.question().spell(
            tiles, self.hashes, form, self.place, self.most_bytes, worker.stop
        )


class WholeSubtrees(Stage):
    def __init__(self, search: Search) -> None:
        super().__init__(search)
        self._shards = self.problem.collection.shards
        self._state: dict[str, Any] = {}  # `docs/store-format.md` explains it.
        self._sum = _kernel.CensusSum()
        self._unsaved: Counter[bytes] = Counter()
        self._unsaved_bytes = 0

    @classmethod
    def applies(cls, settings: Settings) -> bool:
        return settings.whole_subtrees

    def leap(self, executor: Executor, steps: Steps) -> bool:
        checkpoints = self.search.checkpoints
        self._take_up()
        with checkpoints.during(self._save) as pause:
            while self._state["share"] < self._state["shares"]:
                if self._state["hashes"] is None:
                    self._count_hashes(executor, steps.progress, pause)
                self._spell(executor, steps.progress, pause)
        self._save()
        landing = Landing(self.problem.alphabet, checkpoints, self.search.screen)
        steps.progress.start("sorting")
        steps.take("whole subtrees", landing.replacements(self.record.threshold))
        return True

    def _take_up(self) -> None:
        if self.record.whole_subtrees is None:
            # Each subtree has an edge of its own, and so takes two of a shard's rows.
            most = BYTES_PER_SUBTREE * sum(shard.rows for shard in self._shards) // 2
            room = min(self.search.threads.worker.free_memory() // 3, MOST_BYTES)
            shares = most // max(room, LEAST_ROOM) + 1
            self._state = {"shares": shares, "share": 0, "shards": 0, "place": 0, "hashes": None}
            return
        self._state = dict(self.record.whole_subtrees)
        self._sum.add(self._state.pop("counts").read())

    def _tasks(self) -> list[HashTask]:
        """For the shards that are left in the pass under way."""
        share, tiling = (self._state["share"], self._state["shares"]), self.problem.tiling
        shards = self._shards[self._state["shards"] :]
        return [HashTask(shard, tiling, share, HASH_MASK) for shard in shards]

    def _count_hashes(self, executor: Executor, progress: Progress, pause: Pause) -> None:
        tasks = self._tasks()
        progress.start("whole subtrees", len(tasks))
        with closing(executor.map(tasks)) as results:
            for rows in results:
                self._sum.add(rows)
                self._state["shards"] += 1
                progress.advance(1)
                pause()
        hashes = _kernel.sorted_hashes(self._sum.rows(self.record.threshold))
        self._state |= {"shards": 0, "hashes": self.search.checkpoints.temporary_block(hashes)}
        self._sum = _kernel.CensusSum()

    def _spell(self, executor: Executor, progress: Progress, pause: Pause) -> None:
        hashes, state = self._state["hashes"].read(), self._state
        tasks = [SpellTask(task, hashes, KEY_BYTES_AT_ONCE) for task in self._tasks() if hashes]
        progress.start("whole subtrees, spelled", len(tasks))
        while tasks:
            tasks[0] = replace(tasks[0], place=state["place"])
            # After a shard that needs further tasks the next is likely to, so each goes alone.
            with closing(executor.map(tasks[: 1 if state["place"] else None])) as results:
                for keyed, state["place"], is_too_large in results:
                    self._keep(keyed, is_too_large=is_too_large)
                    if state["place"]:
                        break
                    state["shards"] += 1
                    tasks = tasks[1:]
                    progress.advance(1)
                    pause()
            pause()
        state |= {"share": state["share"] + 1, "shards": 0, "hashes": None}

    def _keep(self, keyed: list[tuple[bytes, int]], *, is_too_large: bool) -> None:
        if is_too_large:
            raise Error(
                f"A frequent whole subtree passes the limit of {MAX_EDGES:,} edges. "
                f"For the smaller ones, give --max-edges {MAX_EDGES}."
            )
        for key, count in keyed:
            self._unsaved_bytes += 0 if key in self._unsaved else len(key) + BYTES_PER_SUBTREE
            self._unsaved[key] += count
        if self._unsaved_bytes > KEY_BYTES_AT_ONCE:
            self._hand_over()

    def _hand_over(self) -> None:
        """The store has the sums as soon as the next checkpoint has saved the state too."""
        checkpoints = self.search.checkpoints
        Landing(self.problem.alphabet, checkpoints, self.search.screen).add_up(self._unsaved)
        self._unsaved, self._unsaved_bytes = Counter(), 0

    def _save(self) -> None:
        self._hand_over()
        counts = self.search.checkpoints.temporary_block(self._sum.rows(0))
        self.record.whole_subtrees = self._state | {"counts": counts}
