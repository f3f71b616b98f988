"""The stage for --containing, which keeps the patterns that hold a given graph."""

from oofsg import _kernel
from oofsg.base.graph import pack
from oofsg.base.masks import EVERY
from oofsg.engine import pattern_blocks
from oofsg.engine.query import bare_graph
from oofsg.mining.selection.stage import Stage
from oofsg.spec.settings import Settings
from oofsg_storage.schema import PatternBlock

_PATTERNS_IN_A_SHARD = 1000  # They are Python objects until they are packed.


class Containing(Stage):
    @classmethod
    def applies(cls, settings: Settings) -> bool:
        return settings.containing is not None

    def screen(self, edges: int, block: PatternBlock, patterns: _kernel.Patterns) -> None:
        query = self.problem.graph_filter.query
        assert query is not None
        for first in range(0, block.size if block.reported else 0, _PATTERNS_IN_A_SHARD):
            indexes = range(first, min(first + _PATTERNS_IN_A_SHARD, block.size))
            shard = _kernel.Shard(pack([bare_graph(*patterns.describe(at)) for at in indexes]))
            holds = query.found_in(shard, EVERY, self.search.threads.worker.stop)
            pattern_blocks.withdraw(block, (at for at in indexes if not holds[at - first]))
