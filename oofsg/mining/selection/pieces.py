"""The stage that gives closed patterns their connectivity: see `kernel/pattern/connected/pieces.h`.

A blanket can go from one closed pattern to the next only if it may take every forced edge, even
one that spoils the connectivity. So the levels are mined without that demand, and at the end each
is replaced by the pieces that land in it. A piece that is not closed may get too low a support;
the search for supergraphs drops it in any case.
"""

from functools import partial
from itertools import count, islice

from oofsg import _kernel
from oofsg.engine import pattern_blocks
from oofsg.mining.selection.stage import Stage
from oofsg.mining.selection.steps import CUTTING, REPLACING, Steps
from oofsg.spec.settings import Settings
from oofsg.spec.soundness import Case, Shortcut, allows
from oofsg_storage.schema import PatternBlock

_STEPS_AT_ONCE = 100_000  # their keys take 1.6 MB


class Pieces(Stage):
    @classmethod
    def applies(cls, settings: Settings) -> bool:
        return allows(Shortcut.PIECES, Case(settings, blanket=True))

    def finish(self, steps: Steps) -> None:
        if not self.problem.allows(Shortcut.PIECES):  # This attempt did without blankets.
            return
        levels = list(self.record.levels.values(1))
        cuts = (
            partial(self._cut, level.edges, at, block)
            for level in levels
            for at, block in enumerate(level.blocks.values())
        )
        steps.progress.start("pieces")
        steps.take(CUTTING, cuts)
        steps.take(REPLACING, (partial(self._replace, level.edges) for level in levels))

    def _cut(self, edges: int, at: int, block: PatternBlock) -> None:
        settings, landed = self.problem.settings, self.record.landed()
        assert settings.kind.demand is not None
        patterns = pattern_blocks.load(block, self.problem.alphabet)
        closed = self._without_an_equal_child(edges, at, patterns.supports())
        stride = _STEPS_AT_ONCE // edges + 1
        for first in range(0, block.size, stride):
            mask = (bytes(first) + closed[first : first + stride]).ljust(block.size, b"\0")
            for size, key, support in settings.kind.demand.pieces(patterns, mask, settings.form):
                if support > landed.get((size, key), 0):
                    landed[size, key] = support
                    self.search.checkpoints.note_unsaved(len(key))

    def _without_an_equal_child(self, edges: int, at: int, supports: list[int]) -> bytes:
        mask, after = bytearray(b"\1" * len(supports)), self.record.levels.get(edges + 1)
        for block in after.blocks.values((at,), (at + 1,)) if after else ():
            children = pattern_blocks.load(block, self.problem.alphabet)
            for parent, support in zip(children.parents(), children.supports(), strict=True):
                mask[parent] &= support < supports[parent]
        return bytes(mask)

    def _replace(self, edges: int) -> None:
        level, landed = self.record.levels[edges], self.record.landed()
        level.blocks.clear()
        for number in count():
            some = list(islice(landed.items((edges,), (edges + 1,)), _STEPS_AT_ONCE // edges + 1))
            if not some:
                return
            pieces = [(key, support) for (_, key), support in some]
            patterns = _kernel.patterns_of_pieces(self.problem.alphabet, pieces)
            saved = patterns.save()
            block = level.blocks[0, number, number + 1] = PatternBlock(saved, len(some), len(some))
            self.search.checkpoints.note_unsaved(len(saved))
            self.search.screen(edges, block, patterns)
            for key, _ in some:
                del landed[key]
