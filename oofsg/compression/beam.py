"""A beam search for the patterns whose contraction saves most. It is a heuristic."""

from array import array
from collections.abc import Iterable
from contextlib import closing

from oofsg import _kernel
from oofsg.base.errors import TooLittleMemoryError
from oofsg.base.graph import Edge
from oofsg.base.units import show_size
from oofsg.compression.options import CompressOptions
from oofsg.engine.tiling import Tiling
from oofsg.execution.budget import MB, Budget
from oofsg.execution.clock import Clock
from oofsg.execution.executor import Threads
from oofsg.progress.events import Progress
from oofsg.shards.collection import Collection
from oofsg.spec.settings import Settings

_PACKED_PER_PLACE = 2  # in the beam; guesses rank the children only roughly
_PATIENCE = 8  # sizes without a better pattern, as a ring pays only once its path is closed
_LATE_BEAM = 2  # after those, it only follows a few large copies while their saving rises
_SAMPLE_BYTES = 400_000  # of embeddings, that each packed pattern holds
_LEAST_ROOM = 16 * MB  # for one thread's packing, or its guesses

Found = tuple[list[str], list[Edge], "array[int]"]
"""A pattern's labels and edges, and its copies' vertices, numbered through all graphs."""


class BeamSearch:
    def __init__(
        self, graphs: Collection, directed: bool, options: CompressOptions, budget: Budget
    ) -> None:
        self._options, self._budget = options, budget
        self._stop = _kernel.StopFlag()
        self._best: list[_kernel.Substructure] = []
        settings = Settings(2, directed)
        self.census = _census(graphs, settings, budget)
        rows = self.census.rows(settings.min_support, by_ends=True)
        shares = budget.for_shards(graphs.largest_shard, len(rows))
        tiling, cache = Tiling(settings, rows), (shares.cache, shares.threads)
        self._network = tiling.network(graphs.pieces, "", cache, self._stop)
        self._compressor = _kernel.Compressor(self._network.kernel)

        patterns = (_PACKED_PER_PLACE + 1) * options.beam + options.top
        held = patterns * (_SAMPLE_BYTES + self._network.kernel.vertices // 4)
        held += 0 if self._network.kernel.in_memory else shares.cache
        free = budget.reserve(held + _LEAST_ROOM, f"for a beam of {options.beam}") - held
        self._width = min(shares.threads, free // _LEAST_ROOM)
        self._room = free // self._width

    def run(self, clock: Clock, progress: Progress) -> None:
        """If the clock stops it, `best` has what it found until then."""
        threads = Threads.outside_a_run(self._width, clock)
        threads.worker.stop = self._stop
        width, top = self._options.beam, self._options.top
        guessed = self._compressor.single_edges(max(_PACKED_PER_PLACE * width, top))
        edges = record_at = 1
        saving_before = 0
        while packed := self._packed(guessed, threads):
            progress.advance(1)
            if edges >= self._options.min_edges:
                self._best = _ranked(self._best + packed)[:top]
            record_at = edges if not self._best or packed[0] is self._best[0] else record_at
            is_late = edges - record_at >= _PATIENCE
            if edges == self._options.max_edges or (is_late and packed[0].saving <= saving_before):
                return
            clock.check()
            width = min(_LATE_BEAM, width) if is_late else self._options.beam
            guessed = self._children(packed[:width], threads)[: max(_PACKED_PER_PLACE * width, top)]
            edges, saving_before = edges + 1, packed[0].saving

    def best(self) -> list[Found]:
        """Only patterns that make the graphs smaller."""
        return [
            (
                *self._compressor.as_block(each).describe(0),
                array("I", self._compressor.copies(each, self._room)),
            )
            for each in self._best
            if each.saving > 0
        ]

    def _packed(
        self, guessed: list[_kernel.Substructure], threads: Threads
    ) -> list[_kernel.Substructure]:
        def pack(pattern: _kernel.Substructure) -> _kernel.Substructure:
            return self._compressor.packed(pattern, self._room, self._stop)

        try:
            with closing(threads.apply(pack, guessed)) as results:
                return _ranked(each for each in results if each.copies > 1)
        except _kernel.TooManyOccurrences:
            raise TooLittleMemoryError(
                f"{show_size(self._budget.memory)} of memory is too little for the occurrences of "
                "one pattern. Give a larger --memory, or fewer --threads."
            ) from None

    def _children(
        self, beam: list[_kernel.Substructure], threads: Threads
    ) -> list[_kernel.Substructure]:
        most = max(self._options.beam + 1, self._options.top)

        def grow(parent: _kernel.Substructure) -> list[_kernel.Substructure]:
            return self._compressor.children(parent, most, self._stop)

        distinct: dict[bytes, _kernel.Substructure] = {}
        with closing(threads.apply(grow, beam)) as results:
            for child in _ranked(child for children in results for child in children):
                distinct.setdefault(child.key, child)
        return list(distinct.values())


def _ranked(patterns: Iterable[_kernel.Substructure]) -> list[_kernel.Substructure]:
    """Among equals the earlier wins, so that threads change nothing."""
    return sorted(patterns, key=lambda pattern: -pattern.saving)


def _census(graphs: Collection, settings: Settings, budget: Budget) -> _kernel.CensusSum:
    census = _kernel.CensusSum()
    for piece in graphs.pieces:
        budget.for_shards(piece.rows, census.size // 4)
        census.add(piece.vertex_block().census(settings.direction, 0, 1))
    return census
