"""The stage that hides patterns under --min-edges, --min-vertices and --max-support.

It also hides those that are only on the way to a pattern of the run's kind, such as an incomplete
clique. A hidden pattern still grows, and one that is hidden by these options still counts as a
supergraph under --closed.
"""

from collections.abc import Iterator

from oofsg import _kernel
from oofsg.engine import pattern_blocks
from oofsg.mining.selection.stage import Stage
from oofsg.spec.settings import Settings
from oofsg_storage.schema import PatternBlock


class Limits(Stage):
    @classmethod
    def applies(cls, settings: Settings) -> bool:
        return True

    def screen(self, edges: int, block: PatternBlock, patterns: _kernel.Patterns) -> None:
        if edges < self.settings.min_edges:
            pattern_blocks.withdraw(block, range(block.size))
        elif outside := list(self._outside(edges, patterns)):
            pattern_blocks.withdraw(block, outside)

    def _outside(self, edges: int, patterns: _kernel.Patterns) -> Iterator[int]:
        of_the_kind = self.settings.kind.reported(edges, patterns)
        yield from (at for at, kept in enumerate(of_the_kind) if not kept)
        least = max(self.record.threshold, self.settings.min_support)
        # For some measures and kinds the census keeps more than is frequent, or nothing is pruned.
        if edges <= 1 or self.record.threshold < least:
            yield from (at for at, support in enumerate(patterns.supports()) if support < least)
        if fewest := self.settings.min_vertices:
            yield from (at for at, count in enumerate(patterns.vertex_counts()) if count < fewest)
        if most := self.settings.max_support:
            yield from (at for at, support in enumerate(patterns.supports()) if support > most)
