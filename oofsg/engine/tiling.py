"""`Tiling` turns a shard into tiles, the layout of graphs in which the kernel counts patterns.

It holds all that decides this layout: the run's settings, the numbering of its frequent labels, and
the filter on graphs. It can be pickled, so that every worker makes the same tiles.
"""

from collections.abc import Iterable
from typing import Protocol

from oofsg import _kernel
from oofsg.base.masks import EVERY
from oofsg.engine import tuning
from oofsg.kinds.kind import Kind
from oofsg.measures.network import Network
from oofsg.shards.parts import Piece
from oofsg.spec.settings import Settings
from oofsg.spec.soundness import Case, Shortcut, allows


class Filter(Protocol):
    def mask(self, shard: _kernel.Shard, stop: _kernel.StopFlag) -> bytes:
        """The graphs of a shard that take part."""


class Tiling:
    """All that it takes to turn a shard into tiles. Caches know it by its identity."""

    def __init__(
        self,
        settings: Settings,
        census: bytes,
        blanket: bool = False,
        graph_filter: Filter | None = None,
        refined_labels: bytes = b"",
        kind: Kind | None = None,
    ) -> None:
        """`kind` replaces that of the settings where queries are matched, never in a run."""
        self.settings = settings
        self.kind = kind or settings.kind
        self.census = census
        self.blanket = blanket
        self.graph_filter = graph_filter
        self.alphabet = self.kind.alphabet(census, settings.direction)
        self.spread = 1.0  # It is what `spread_in` gave for the graphs of a run.
        self.refined_labels = refined_labels
        if refined_labels:
            self.alphabet.refine_labels(refined_labels)

    def __reduce__(self) -> tuple[object, ...]:
        fields = self.settings, self.census, self.blanket, self.graph_filter, self.refined_labels
        return Tiling, fields, {"spread": self.spread}

    def without_blanket(self) -> "Tiling":
        """A copy that counts no blankets, and shares this tiling's alphabet."""
        copy = object.__new__(Tiling)
        vars(copy).update(vars(self), blanket=False)
        return copy

    def allows(self, shortcut: Shortcut, detail: _kernel.Detail = _kernel.Detail.graphs) -> bool:
        return allows(shortcut, Case(self.settings, self.blanket, detail))

    def mask(self, shard: _kernel.Shard, stop: _kernel.StopFlag) -> bytes:
        return self.graph_filter.mask(shard, stop) if self.graph_filter else EVERY

    def prepared(self, shard: _kernel.Shard, stop: _kernel.StopFlag) -> _kernel.Shard:
        return self.kind.prepared(shard, stop)

    def spread_in(self, pieces: Iterable[Piece]) -> float:
        """How many times the usual memory it takes to lay out the heaviest of these."""
        heaviest = max(pieces, key=lambda piece: piece.weight, default=None)
        return self.kind.spread(self.alphabet, heaviest.load) if heaviest else 1

    def tiles(
        self,
        shard: _kernel.Shard,
        mask: bytes,
        detail: _kernel.Detail = _kernel.Detail.graphs,
        stop: _kernel.StopFlag | None = None,
    ) -> _kernel.Tiles:
        twins = self.allows(Shortcut.TWINS, detail)
        stop = stop or _kernel.StopFlag()
        shard = self.kind.matched(self.prepared(shard, stop))
        return _kernel.Tiles(
            self.alphabet, shard, mask, blanket=self.blanket, twins=twins, stop=stop
        )

    def tiles_of_pattern(self, shard: _kernel.Shard) -> _kernel.Tiles:
        """For a shard whose one graph is to become a pattern, with its labels as they stand."""
        stop = _kernel.StopFlag()
        shard = self.prepared(shard, stop)
        return _kernel.Tiles(self.alphabet, shard, EVERY, blanket=False, twins=False, stop=stop)

    def network(
        self,
        pieces: Iterable[Piece],
        folder: str,
        share: tuple[int, int],
        stop: _kernel.StopFlag,
        types: bytes = EVERY,
    ) -> Network:
        """The pieces as one network. `Network` says what the arguments mean."""
        network = Network(self.alphabet, self.kind, pieces, folder, share, stop, types)
        if self.blanket:
            network.kernel.note_guarantees(share[0])
        return network

    def limits(
        self,
        stop: _kernel.StopFlag,
        discoveries: int = 0,
        detail: _kernel.Detail = _kernel.Detail.graphs,
    ) -> _kernel.WalkLimits:
        skips = self.allows(Shortcut.SKIPPING, detail)
        limits = _kernel.WalkLimits(
            tuning.ROW_BYTES, discoveries, skips, tuning.SEARCH_FROM, tuning.BACKTRACKS, stop
        )
        if detail == _kernel.Detail.occurrences:
            limits.counts_by_search = self.allows(Shortcut.COUNTING_BY_SEARCH)
        return limits
