"""METIS graphs: a line of counts, and then a line for each vertex that lists its neighbours.

Vertices count from 1. A third number on the first line says which weights follow. Those of the
vertices are left out.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from oofsg.base.errors import InputError
from oofsg.base.graph import MISSING_LABEL, Traits
from oofsg.readers.core.assembly import Assembler, VertexRule
from oofsg.readers.core.inputs import HEAD, InputFile
from oofsg.readers.core.plugin import Format, Item, ReadState
from oofsg.readers.graphs.attributes import UNLABELLED
from oofsg.readers.graphs.weights import Weights

_SAMPLED_LINES = 300


class _Counts(NamedTuple):
    vertices: int
    edges: int
    lead: int  # numbers on a vertex's line before its neighbours
    step: int  # numbers for each neighbour

    def arcs(self, vertex: int, cells: list[str]) -> list[tuple[int, str]] | None:
        """The neighbours and weights on the line of a vertex, or None if it is not such a line."""
        rest = cells[self.lead :]
        if not all(map(_is_count, cells)) or len(cells) < self.lead or len(rest) % self.step:
            return None
        ends = list(map(int, rest[:: self.step]))
        if vertex > self.vertices or not all(0 < end <= self.vertices for end in ends):
            return None
        return list(zip(ends, rest[1::2] if self.step == 2 else ["1"] * len(ends), strict=True))


def _is_count(cell: str) -> bool:
    return cell.isdecimal() and len(cell) < 19


def _rows(lines: Iterable[str]) -> Iterator[tuple[int, list[str]]]:
    return ((number, line.split()) for number, line in enumerate(lines, 1) if line[:1] != "%")


def _counts(rows: Iterator[tuple[int, list[str]]]) -> _Counts | None:
    cells = next((cells for _, cells in rows if cells), [])
    flags = "".join(cells[2:3]).zfill(3)
    if not (2 <= len(cells) <= 4 and all(map(_is_count, cells))) or flags[3:] or flags.strip("01"):
        return None
    lead = int(flags[0]) + int(flags[1]) * int(cells[3] if cells[3:] else 1)
    return _Counts(int(cells[0]), int(cells[1]), lead, 1 + int(flags[2]))


def _recognises(file: InputFile) -> bool:
    """An edge list has the same look, but here each vertex is listed by its neighbours in turn."""
    lines = file.head.split("\n", _SAMPLED_LINES)
    is_whole = len(lines) <= _SAMPLED_LINES and len(file.magic) < HEAD
    rows = _rows(lines if is_whole else lines[:-1])
    if not (counts := _counts(rows)):
        return False
    arcs, seen = set(), 0
    for vertex, (_, cells) in enumerate(rows, 1):
        if vertex > counts.vertices and not cells:
            continue
        if (found := counts.arcs(vertex, cells)) is None:
            return False
        arcs |= {(vertex, end) for end, _ in found}
        seen = vertex
    among_seen = {(a, b) for a, b in arcs if b <= seen}
    if any(a == b or (b, a) not in arcs for a, b in among_seen):
        return False
    if file.suffix in (".graph", ".metis"):
        return bool(arcs)
    return len(among_seen) == 2 * counts.edges > 0 if is_whole else len(among_seen) > 10


def _read(file: InputFile, context: ReadState) -> Iterator[Item]:
    rows = _rows(file.lines())
    if not (counts := _counts(rows)):
        raise InputError(f"{file.name}: METIS starts with the numbers of vertices and edges.")
    if counts.lead:
        context.note("The weights of the vertices were left out.")
    graph = Assembler(context, VertexRule.DECLARED, unlabelled=UNLABELLED)
    weights, vertices, balance = Weights(context), 0, 0
    for line, cells in rows:
        if vertices == counts.vertices and not cells:
            continue
        vertices += 1
        if (arcs := counts.arcs(vertices, cells)) is None:
            graph.fail(f"the line is not that of one of {counts.vertices:,} vertices", line)
            break
        graph.add_vertex(str(vertices), MISSING_LABEL, line)
        for end, weight in arcs:
            # The two mentions of an edge cancel out, which checks the symmetry in no memory.
            balance += hash((vertices, end, weight)) if vertices < end else 0
            balance -= hash((end, vertices, weight)) if vertices > end else 0
            if vertices <= end:
                graph.add_edge(str(vertices), str(end), weights.label(weight, int(weight)), line)
        yield from graph.pauses()
    if (vertices, graph.fragments.edges) != counts[:2]:
        graph.fail(
            f"the first line gives {counts.vertices:,} vertices and {counts.edges:,} edges, but "
            f"the file has {vertices:,} and {graph.fragments.edges:,}, so it may be cut short"
        )
    if balance:
        graph.fail("an edge is not listed at both of its ends, as METIS needs")
    yield from graph.finish(file.graph_name(0), None, Traits(directed=False))


FORMAT = Format("METIS", _recognises, _read, ("edge_label",), slowness=2)
