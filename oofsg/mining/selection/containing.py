"""The stage for --containing, which keeps the patterns that hold a given graph, the query.

Where it is sound to do so, the search starts from the query and grows only such patterns (see
`kernel/pattern/outward/outward.h`). Otherwise the search grows all patterns, and this stage filters
them. A pattern that is grown from the query costs several times as much, because it must be coded
again and sorted. So if the result grows large, the run starts again with the filter, and keeps to
it for as long as a fair share of the patterns pass.
"""

from collections.abc import Iterator

from oofsg import _kernel
from oofsg.base.masks import EVERY
from oofsg.engine import pattern_blocks
from oofsg.engine.query import Query
from oofsg.mining import blankets
from oofsg.mining.landing import Landing, masks_within
from oofsg.mining.selection.stage import Retry, Search, Stage
from oofsg.mining.selection.steps import Steps
from oofsg.spec.settings import Settings
from oofsg.spec.soundness import Case, Shortcut, allows
from oofsg_storage.schema import LevelRecord, PatternBlock

MANY_PATTERNS = 20_000  # Growing this many from the query takes about as long as starting Python.
FILTER_GAIN = 8  # The filter gets through about this many patterns in the time of one of those.
# Growing from the query cannot prune, so the filter gets its trial sooner where it can.
_SOONER_FOR_PRUNING = 10
_EDGES_IN_A_SHARD = 100_000


class Containing(Stage):
    def __init__(self, search: Search) -> None:
        super().__init__(search)
        self._landing = Landing(self.problem.alphabet, search.checkpoints, search.screen)
        self._sorting = False

    @classmethod
    def applies(cls, settings: Settings) -> bool:
        return settings.containing is not None

    def screen(self, edges: int, block: PatternBlock, patterns: _kernel.Patterns) -> None:
        if edges < self._query.edges:
            pattern_blocks.withdraw(block, range(block.size))
        elif not self.problem.from_query or self.record.leapt:
            if block.reported:
                pattern_blocks.withdraw(block, list(self._without_the_query(edges, patterns)))
        elif not self._sorting:
            pattern_blocks.withdraw(block, list(self._keep_for_sorting(edges, patterns)))

    def review(self, level: LevelRecord) -> Retry | None:
        record = self.record
        grown = sum(block.size for block in self.blocks())
        trial_edges, holding = record.filter_trial or (0, 0)
        may_prune = allows(Shortcut.BLANKETS, Case(self.settings))
        many = MANY_PATTERNS // _SOONER_FOR_PRUNING if may_prune else MANY_PATTERNS
        if record.from_query and grown > max(many, FILTER_GAIN * holding):
            record.from_query, record.filter_trial = False, (level.edges, grown)
            record.blanket = blankets.pay_from_the_start(self.settings)
            return Retry(record.threshold, "many patterns hold the query: filtering all instead")
        if not record.from_query and level.edges <= trial_edges and grown > FILTER_GAIN * holding:
            record.from_query, record.blanket = True, False
            return Retry(record.threshold, "most patterns lack the query: growing from it again")
        return None

    def finish(self, steps: Steps) -> None:
        if self.problem.from_query and not self.record.leapt:
            self._sorting = True
            steps.progress.start("sorting")
            steps.take("sorting", self._landing.replacements())

    @property
    def _query(self) -> Query:
        query = self.problem.graph_filter.query
        assert query is not None
        return query

    def _keep_for_sorting(self, edges: int, patterns: _kernel.Patterns) -> Iterator[int]:
        """Yields the repeats. Hidden patterns are kept too, as they can replace smaller ones."""
        for mask in masks_within(b"\1" * len(patterns), edges):
            keyed = _kernel.keys_of(patterns, mask, self.settings.form, False)
            yield from (mask.index(1) + at for at in self._landing.add(keyed))

    def _without_the_query(self, edges: int, patterns: _kernel.Patterns) -> Iterator[int]:
        stride = _EDGES_IN_A_SHARD // (edges + 1) + 1
        for first in range(0, len(patterns), stride):
            last = min(first + stride, len(patterns))
            shard = _kernel.Shard(_kernel.as_shard(patterns, first, last))
            holds = self._query.found_in(shard, EVERY, self.search.threads.worker.stop)
            yield from (at for at, held in enumerate(holds, first) if not held)
