"""One level of the search: generate candidates, count them shard by shard, and prune."""

import time
from collections.abc import Callable
from contextlib import closing

from oofsg import _kernel
from oofsg.engine import blocks, budget, counting, forecast
from oofsg.engine.context import Context
from oofsg.engine.counting import Batch
from oofsg.engine.scope import Search
from oofsg.engine.selection import Selection
from oofsg.engine.tasks import Job
from oofsg_storage.schema import LevelRecord, PatternBlock, Span

_BYTES_PER_WEIGHT = 18  # of stored instances, for each unit of their patterns' weight
_ALWAYS_STORED = 1_000_000  # a level of less weight


class LevelSearch:
    """Finds the patterns of a level from those of the level before, some spans at a time."""

    def __init__(self, context: Context, search: Search, selection: Selection, room: int) -> None:
        self._context = context
        self._search = search
        self._selection = selection
        self._room = room  # for this many batches
        self._forecast: forecast.Forecast | None = None
        self._may_forecast = True

    def run(self, level: LevelRecord) -> None:
        context = self._context
        self._level, self._timed = level, time.monotonic()
        self._parents = list(context.record.levels[level.edges - 1].blocks.items())
        self._batches: dict[Span, Batch] = {}
        if self._may_forecast:
            self._forecast, self._may_forecast = (
                forecast.make(context, self._search, self._room),
                False,
            )
        sieve = self._make_sieve()

        spans = [*level.todo, *level.candidates]
        context.progress.start(
            f"level {level.edges}", sum(last - first for _, first, last in spans)
        )
        with context.checkpoints(self._save) as pause:
            while level.todo or level.candidates:
                self._batches = self._restore() or self._generate(sieve)
                self._count(pause)
                self._prune()
                pause()
        self._save()

    def _generate(self, sieve: _kernel.Sieve | None) -> dict[Span, Batch]:
        level, alphabet, rules = self._level, self._search.alphabet, self._context.rules

        def generate(item: tuple[Span, bytes]) -> Batch:
            (_, first, last), patterns = item[0], blocks.parse(item[1], alphabet)
            plan = _kernel.Plan.generate(
                alphabet, patterns, first, last, rules, sieve, budget.MOST_NODES, budget.HEAVY
            )
            weight = patterns.weight(first, plan.covered)
            return Batch(plan, _kernel.Tally(len(plan)), plan.covered - first, weight)

        spans = level.todo[: self._room]
        items = ((span, self._parents[span[0]][1].data.read()) for span in spans)
        batches = dict(zip(spans, self._context.threads.apply(generate, items), strict=True))
        left_out = [
            (at, first + batches[at, first, last].patterns, last) for at, first, last in spans
        ]
        level.todo = [span for span in left_out if span[1] < span[2]] + level.todo[len(spans) :]
        return batches

    def _count(self, pause: Callable[[], None]) -> None:
        graphs, work = self._context.collection.graphs, []
        stores = self._worth_storing()
        for span, batch in self._batches.items():
            plan, (source, parents) = batch.plan, self._parents[span[0]]
            foreseen = self._forecast is not None and self._level.edges <= self._forecast.depth
            if self._forecast and foreseen:
                known, plan = self._forecast.answer(plan)
                batch.tally = known if batch.tally and not batch.shards else batch.tally
            if plan.is_idle:
                self._context.progress.advance(batch.patterns)
                continue
            per_graph = (
                _BYTES_PER_WEIGHT * batch.weight / graphs if stores and not foreseen else None
            )
            last_use = batch.patterns == parents.size
            job = Job(
                plan, batch.most_discoveries, self._level.edges, span, source, last_use, per_graph
            )
            work.append((batch, job))
        counting.count(self._context, self._search, work, pause)

    def _prune(self) -> None:
        context, level, batches = self._context, self._level, dict(self._batches)
        alphabet, rules, threshold = self._search.alphabet, context.rules, level.threshold

        def prune(batch: Batch) -> tuple[_kernel.Pruned, bytes] | None:
            if batch.tally is None:
                return None
            pruned = _kernel.prune(alphabet, batch.plan, batch.tally, rules, threshold)
            return pruned, pruned.children.save()

        with closing(context.threads.apply(prune, batches.values())) as results:
            for (span, batch), result in zip(batches.items(), results, strict=True):
                if result is None:
                    self._split(span, batch)
                else:
                    self._keep(span, batch, *result)
                del self._batches[span]
                level.candidates.pop(span, None)

        busy = {span[0] for span in (*level.todo, *level.candidates)}
        spent = [self._parents[place][0] for place in {span[0] for span in batches} - busy]
        context.executor.release(
            level.edges, [span for span in batches if span not in level.blocks]
        )
        context.executor.release(level.edges - 1, spent)

    def _split(self, span: Span, batch: Batch) -> None:
        place, first, last = span[0], span[1], span[1] + batch.patterns
        size = -(-batch.patterns // 4)
        pieces = [(place, start, min(start + size, last)) for start in range(first, last, size)]
        self._level.todo = pieces + self._level.todo

    def _keep(self, span: Span, batch: Batch, pruned: _kernel.Pruned, saved: bytes) -> None:
        assert batch.tally is not None
        level, children = self._level, pruned.children
        level.counted += batch.plan.candidates + batch.tally.discovered
        level.joined += batch.tally.instances
        level.stored += batch.stored
        if best := pruned.best_extensions:
            self._selection.drop_covered(self._parents[span[0]][1], best)
        if children:
            level.blocks[span] = PatternBlock(
                saved, len(children), children.weight(0, len(children))
            )
            self._context.unsaved += len(saved)
            self._selection.screen(level.edges, level.blocks[span], children)

    def _worth_storing(self) -> bool:
        """While instances multiply, replaying all the levels before is cheaper than writing one."""
        levels = self._context.record.levels.values(1, self._level.edges - 1)
        *earlier, weight = [
            sum(block.weight for block in level.blocks.values()) for level in levels
        ]
        is_last = self._level.edges == self._context.settings.max_edges
        return not is_last and weight <= max(_ALWAYS_STORED, sum(earlier))

    def _make_sieve(self) -> _kernel.Sieve | None:
        """It takes in every pattern of the level before, which pays only where counts are dear."""
        parents = [block for _, block in self._parents]
        size = sum(block.size for block in parents)
        light = 2 * sum(block.weight for block in parents) < budget.HEAVY * size
        if light or not self._context.keeps_subpatterns:
            return None
        sieve = _kernel.Sieve(size)
        for block in parents:
            sieve.add(blocks.load(block, self._search.alphabet))
        return sieve

    def _restore(self) -> dict[Span, Batch]:
        waiting = list(self._level.candidates.items())[: self._room]
        return {span: Batch.restored(saved, self._search.alphabet) for span, saved in waiting}

    def _save(self) -> None:
        level, now = self._level, time.monotonic()
        level.seconds += now - self._timed
        self._timed = now
        for span, batch in self._batches.items():
            level.candidates[span] = batch.saved(level.candidates.get(span), self._context)
