"""One level of the search: generate candidates, count them shard by shard, and prune."""

import os
import sys
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass
from itertools import groupby

from oofsg import _kernel
from oofsg.engine import blocks, budget
from oofsg.engine.context import Context
from oofsg.engine.scope import Search
from oofsg.engine.selection import Selection
from oofsg.engine.tasks import Counted, CountTask, Job
from oofsg_storage.schema import CandidateBlock, LevelRecord, PatternBlock, Span

_BYTES_PER_WEIGHT = 18  # of stored instances, for each unit of their patterns' weight


@dataclass
class Batch:
    """A block of candidates while it is being counted."""

    span: Span
    covered: int  # the first pattern of the span that the plan leaves out
    plan: _kernel.Plan
    tally: _kernel.Tally | None  # None once it proves too large
    weight: int
    shards: int = 0  # counted, in their order

    @property
    def most_discoveries(self) -> int:
        # A single pattern cannot be split; the alphabet bounds what it can discover.
        return budget.MOST_DISCOVERIES if self.covered - self.span[1] > 1 else sys.maxsize


class LevelSearch:
    """Finds the patterns of `record` from those of the level before, some spans at a time."""

    def __init__(
        self, context: Context, search: Search, selection: Selection, record: LevelRecord, room: int
    ) -> None:
        self._context = context
        self._search = search
        self._selection = selection
        self._record = record
        self._room = room  # for this many batches
        self._parents = list(context.record.levels[record.edges - 1].blocks.items())
        self._sieve = self._make_sieve()
        self._stores = self._worth_storing()
        self._batches: list[Batch] = []
        self._timed = time.monotonic()

    def run(self) -> None:
        record, progress = self._record, self._context.progress
        spans = [*record.todo, *record.candidates]
        progress.start(f"level {record.edges}", sum(last - first for _, first, last in spans))
        with self._context.checkpoints(self._save) as pause:
            while record.todo or record.candidates:
                self._generate()
                self._count(pause)
                self._prune()
                pause()
        self._save()

    def _generate(self) -> None:
        record, alphabet, rules = self._record, self._search.alphabet, self._context.settings.rules
        waiting = list(record.candidates.items())[: self._room]
        self._batches = [self._restore(*item) for item in waiting]
        if self._batches:
            return

        def plan(parents: tuple[Span, _kernel.Patterns]) -> Batch:
            (_, first, last), patterns = parents
            made = _kernel.Plan.generate(
                alphabet, patterns, first, last, rules, self._sieve, budget.MOST_NODES, budget.HEAVY
            )
            weight = sum(patterns.weights()[first : made.covered])
            return Batch(parents[0], made.covered, made, _kernel.Tally(len(made)), weight)

        spans = record.todo[: self._room]
        self._batches = list(self._context.threads.apply(plan, self._with_patterns(spans)))
        left_out = [(batch.span[0], batch.covered, batch.span[2]) for batch in self._batches]
        record.todo = [span for span in left_out if span[1] < span[2]] + record.todo[len(spans) :]

    def _count(self, pause: Callable[[], None]) -> None:
        context, shards = self._context, self._context.collection.shards
        # Batches share the work of reading a shard, unless threads would go idle for it.
        together = len(shards) >= 4 * context.executor.width
        jobs = {batch.span: self._job(batch) for batch in self._batches}
        asked: deque[list[Batch]] = deque()

        def tasks() -> Iterator[CountTask]:
            for shard in shards:
                due = [b for b in self._batches if b.tally and b.plan and b.shards <= shard.number]
                for group in [due] if together and due else [[batch] for batch in due]:
                    asked.append(group)
                    yield CountTask(shard, self._search, tuple(jobs[b.span] for b in group))

        with closing(context.executor.map(tasks())) as results:
            for result in results:
                for batch, counted in zip(asked.popleft(), result, strict=True):
                    self._add(batch, counted)
                    context.progress.advance((batch.covered - batch.span[1]) / len(shards))
                pause()

    def _add(self, batch: Batch, counted: Counted) -> None:
        batch.shards += 1
        self._record.stored += counted.stored
        if batch.tally is None or counted.tally is None:
            batch.tally = None
            return
        try:
            batch.tally.add(counted.tally, batch.most_discoveries)
        except _kernel.Overflow:
            batch.tally = None

    def _prune(self) -> None:
        context, record = self._context, self._record

        def prune(batch: Batch) -> tuple[_kernel.Pruned, bytes] | None:
            if batch.tally is None:
                return None
            pruned = _kernel.prune(
                self._search.alphabet,
                batch.plan,
                batch.tally,
                context.settings.rules,
                record.threshold,
            )
            return pruned, pruned.children.save()

        batches = list(self._batches)
        with closing(context.threads.apply(prune, batches)) as results:
            for batch, result in zip(batches, results, strict=True):
                if result is None:
                    self._split(batch)
                else:
                    self._keep(batch, *result)
                del self._batches[0]
                record.candidates.pop(batch.span, None)

        barren = [batch.span for batch in batches if batch.span not in record.blocks]
        busy = {span[0] for span in (*record.todo, *record.candidates)}
        spent = [self._parents[place][0] for place in {b.span[0] for b in batches} - busy]
        context.executor.release(record.edges, barren)
        context.executor.release(record.edges - 1, spent)

    def _split(self, batch: Batch) -> None:
        place, first, _ = batch.span
        piece = -(-(batch.covered - first) // 4)
        starts = range(first, batch.covered, piece)
        pieces = [(place, start, min(start + piece, batch.covered)) for start in starts]
        self._record.todo = pieces + self._record.todo

    def _keep(self, batch: Batch, pruned: _kernel.Pruned, saved: bytes) -> None:
        assert batch.tally is not None
        record, children = self._record, pruned.children
        record.counted += batch.plan.candidates + batch.tally.discovered
        record.joined += batch.tally.instances
        if best := pruned.best_extensions:
            self._selection.drop_covered(self._parents[batch.span[0]][1], best)
        if len(children):
            record.blocks[batch.span] = PatternBlock(saved, len(children), sum(children.weights()))
            self._selection.screen(record.edges, record.blocks[batch.span], children)

    def _job(self, batch: Batch) -> Job:
        source, parents = self._parents[batch.span[0]]
        per_graph = _BYTES_PER_WEIGHT * batch.weight / self._context.collection.graphs
        return Job(
            batch.plan,
            batch.most_discoveries,
            self._record.edges,
            batch.span,
            source=source,
            last_use=batch.span[1] == 0 and batch.covered == parents.size,
            bytes_per_graph=per_graph if self._stores else None,
        )

    def _worth_storing(self) -> bool:
        return self._record.edges != self._context.settings.max_edges and not os.environ.get(
            "NOSTORE"
        )

    def _make_sieve(self) -> _kernel.Sieve | None:
        """The sieve needs every pattern of the level before, and pays only where counts are dear."""
        settings, parents = self._context.settings, [block for _, block in self._parents]
        size = sum(block.size for block in parents)
        light = 2 * sum(block.weight for block in parents) < budget.HEAVY * size
        if light or settings.linear or settings.blanket or settings.shape == "clique":
            return None
        sieve = _kernel.Sieve(size)
        for block in parents:
            sieve.add(blocks.load(block, self._search.alphabet))
        return sieve

    def _with_patterns(self, spans: list[Span]) -> Iterator[tuple[Span, _kernel.Patterns]]:
        for place, group in groupby(spans, key=lambda span: span[0]):
            patterns = blocks.load(self._parents[place][1], self._search.alphabet)
            yield from ((span, patterns) for span in group)

    def _restore(self, span: Span, saved: CandidateBlock) -> Batch:
        plan = _kernel.Plan(self._search.alphabet, saved.plan.read())
        tally = None if saved.tally is None else _kernel.Tally(saved.tally.read())
        return Batch(span, saved.covered, plan, tally, saved.weight, saved.shards)

    def _save(self) -> None:
        record, now = self._record, time.monotonic()
        record.seconds += now - self._timed
        self._timed = now
        block_of = self._context.passing_block
        for batch in self._batches:
            if batch.span not in record.candidates:
                plan = block_of(batch.plan.save())
                record.candidates[batch.span] = CandidateBlock(plan, batch.covered, batch.weight)
            saved = record.candidates[batch.span]
            saved.tally = None if batch.tally is None else block_of(batch.tally.save())
            saved.shards = batch.shards
