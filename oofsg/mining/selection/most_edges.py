"""The stage for --top with --by size, where a pattern's level does not tell its number of edges.

That is so for unconnected patterns, whose levels count pieces as well as edges. `largest.py` serves
the other kinds.
"""

from oofsg import _kernel
from oofsg.engine import pattern_blocks
from oofsg.mining.selection.commonest import Commonest
from oofsg.spec.settings import Settings
from oofsg_storage.schema import PatternBlock


class MostEdges(Commonest):
    """It ranks patterns by their edges as `Commonest` does by supports, but moves no bound."""

    @classmethod
    def applies(cls, settings: Settings) -> bool:
        by_size = settings.top is not None and settings.by == "size"
        return by_size and not settings.kind.levels_are_sizes

    def _supports(self, block: PatternBlock) -> list[int]:
        sizes, mask = _kernel.count_edges(self.load(block)), pattern_blocks.mask_of(block)
        return [sizes[index] for index in pattern_blocks.reported(block.size, mask)]
