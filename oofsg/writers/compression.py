"""Makes the result of `oofsg compress` look like a run, so that the same writers can write it."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from oofsg import _kernel
from oofsg.compression.hierarchy import CompressingPattern, Hierarchy
from oofsg.kinds.registry import CONNECTED
from oofsg.matching.graph_lists import Lists
from oofsg.results.batches import PatternBatch, Repeats
from oofsg.writers.common import IDS_AT_A_TIME, chunks
from oofsg.writers.result import Spell
from oofsg.writers.table import Column, Kind, flag_column

STOPPED = "partial: the search stopped at its time limit, and these are the best until then"


class _Row:
    def __init__(self, pattern: CompressingPattern) -> None:
        self.id, self.support = pattern.id, pattern.occurrences
        self.vertex_labels, self.edges = pattern.vertex_labels, pattern.edges
        self.graph_ids = pattern.graph_ids


class HierarchyView:
    """A `Result`."""

    finished = True  # there is nothing to resume; a stop has a remark and a column of its own
    measured = covers = scored = False
    kind = CONNECTED
    random_networks = 0
    threads = 1

    def __init__(self, hierarchy: Hierarchy, read_options: Mapping[str, object]) -> None:
        self.hierarchy = hierarchy
        self._read_options = read_options
        self.classes: dict[str, int] = {}
        self.settings: dict[str, object] = dict.fromkeys(("approximate", "induced", "rings"))
        self.directed = hierarchy.directed
        self.molecules = hierarchy.input.molecules and len(hierarchy.contracted) <= 1
        self.own_remarks = [STOPPED] * (not hierarchy.finished)
        self.own_remarks += map(_remark, hierarchy.patterns)
        self.own_columns = [
            self._column("iteration", "integer"),
            self._column("value", "real"),
            self._column("occurrences", "integer"),
            self._column("size_before", "integer"),
            self._column("size_after", "integer"),
            self._column("label", "text"),
        ]
        if not hierarchy.finished:
            self.own_columns.append(flag_column("partial"))

    def __iter__(self) -> Iterator[_Row]:
        return map(_Row, self.hierarchy.patterns)

    def text(self) -> Iterator[bytes]:
        quote = _kernel.quote_label
        for pattern in self.hierarchy.patterns:
            lines = [f"t # {pattern.id} * {pattern.occurrences}"]
            lines += [f"v {at} {quote(label)}" for at, label in enumerate(pattern.vertex_labels)]
            lines += [f"e {a} {b} {quote(label)}" for a, b, label in pattern.edges]
            yield ("\n".join(lines) + "\n\n").encode()

    def batches(self) -> Iterator[PatternBatch]:
        for row in self:
            shapes = _kernel.Shapes(row.vertex_labels, row.edges)
            yield PatternBatch(
                range(row.id, row.id + 1), [None], [row.support], shapes, Repeats.of(())
            )

    def graph_lists(self, spell: Spell, separator: bytes) -> Callable[[range], Iterator[Lists]]:
        def pieces(number: int) -> Iterator[bytes]:
            names = self.hierarchy.patterns[number].graph_ids()
            for at, some in enumerate(chunks(names, IDS_AT_A_TIME)):
                words = (w.encode() if isinstance(w, str) else w for w in spell(some))
                yield separator * bool(at) + separator.join(words)

        return lambda ids: map(pieces, ids)

    def options_of_imports(self) -> list[Mapping[str, object]]:
        return [self._read_options]

    def longest_graph_list(self) -> tuple[int, int]:
        sizes = [[len(name.encode()) for name in pattern.graph_ids()] for pattern in self]
        return max(map(len, sizes), default=0), max(map(sum, sizes), default=0)

    def set_aside(self, size: int, purpose: str) -> None:
        self.hierarchy.budget.reserve(size, purpose)

    def _column(self, name: str, kind: Kind) -> Column:
        values: list[Any] = [getattr(pattern, name) for pattern in self.hierarchy.patterns]
        return Column(name, kind, lambda batch: [values[number] for number in batch.ids])


def _remark(pattern: CompressingPattern) -> str:
    contracted = "" if pattern.label is None else f", contracted to {pattern.label}"
    return (
        f"pattern {pattern.id}: iteration {pattern.iteration}, {pattern.occurrences} occurrences, "
        f"value {pattern.value:.5f} = {pattern.size_before} / {pattern.size + pattern.size_after}"
        + contracted
    )
