"""Scores patterns, and finds the graphs that hold them, for the stages that choose by score.

The patterns of a finished level are matched in the graphs again, so the joins and searches need
know nothing of classes. This matching runs on the coordinator's threads, even when a cluster counts
the levels.
"""

from collections.abc import Iterator
from functools import cached_property

from oofsg.engine import pattern_blocks
from oofsg.engine.graph_filter import WithoutClass
from oofsg.engine.tiling import Tiling
from oofsg.matching.matcher import Matcher
from oofsg.mining.selection.stage import Stage
from oofsg.results.classes import tested_classes
from oofsg.results.findings.bounds import Cells
from oofsg.results.findings.holders import Block, Holders, found_lists
from oofsg.results.findings.outcome import Outcome, Reals, Strata, first_strata
from oofsg.results.findings.weighing import Weigher
from oofsg.shards.collection import Collection
from oofsg.spec.settings import Settings
from oofsg_storage.blocks import InlineBlock
from oofsg_storage.schema import PatternBlock


def strata_of(settings: Settings, collection: Collection) -> Strata:
    return Strata(Outcome.of(collection, settings.focus), first_strata(settings, collection))


def cells_of(settings: Settings, collection: Collection) -> Cells:
    return Cells(strata_of(settings, collection), measured=collection.measured)


class Scoring:
    """A stage makes one only when it needs it, because this module loads NumPy."""

    def __init__(self, stage: Stage) -> None:
        self._stage = stage
        self._problem = stage.problem
        self.strata = strata_of(stage.settings, stage.problem.collection)

    @cached_property
    def cells(self) -> Cells:
        return Cells(self.strata, measured=self._problem.collection.measured)

    def weigh(self, block: PatternBlock, mask: bytes) -> tuple[Reals, Reals]:
        """The scores and bounds of the patterns in the mask. The block keeps the scores."""
        patterns = pattern_blocks.load(block, self._tiling_to_weigh[0].alphabet)
        scores, bounds = self._weigher.weigh(patterns, mask)
        block.scores = InlineBlock(scores.tobytes())
        self._stage.search.checkpoints.note_unsaved(scores.nbytes)
        return scores, bounds

    def holders(self) -> Holders:
        """Of all reported patterns."""
        tiling, search = self._everywhere, self._stage.search

        def reported() -> Iterator[Block]:
            for at, block in enumerate(self._stage.blocks()):
                if block.reported:
                    indexes = pattern_blocks.reported(block.size, pattern_blocks.mask_of(block))
                    yield at, pattern_blocks.load(block, tiling.alphabet), list(indexes)

        matcher = Matcher(tiling, self._problem.collection, search.threads)
        return Holders(found_lists(matcher, reported()), search.checkpoints.clock.check)

    @cached_property
    def _everywhere(self) -> Tiling:
        """The search's own tiles serve, unless they are of one class only."""
        settings, own = self._problem.settings, self._problem.tiling_to_match
        return own if settings.focus is None else Tiling(settings, own.census)

    @cached_property
    def _tiling_to_weigh(self) -> tuple[Tiling, int | None]:
        """With the cell that it leaves out. A support less the other classes gives the largest."""
        problem, classes = self._problem, self._problem.collection.classes
        if problem.settings.focus is not None or len(classes) < 2 or self.strata.count > 1:
            return self._everywhere, None
        names, largest = list(classes), max(classes, key=classes.__getitem__)
        tested, number = tested_classes(names, None), names.index(largest)
        others = WithoutClass(largest, problem.graph_filter)
        tiling = Tiling(problem.settings, problem.tiling.census, graph_filter=others)
        return tiling, number if len(tested) > 1 else int(number == tested[0])

    @cached_property
    def _weigher(self) -> Weigher:
        (tiling, skipped), collection = self._tiling_to_weigh, self._problem.collection
        threads = self._stage.search.threads
        if tiling is not self._problem.tiling:
            threads = threads.for_other_tiles()
        ranks = self.strata.outcome.values if collection.measured else None
        return Weigher(Matcher(tiling, collection, threads), self.cells, ranks, skipped)
