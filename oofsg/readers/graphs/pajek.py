"""Pajek's .net and .paj files, with the attributes that networkx adds to their lines.

A vertex's name is its label. An edge's is its `l` text or its relation, or with --edge-label its
`weight`. `*Arcs` are directed. Lists and matrices are read; partitions, vectors and times are
not.
"""

import re
from collections.abc import Iterator

from oofsg.base.errors import InputError
from oofsg.readers.core.inputs import InputFile
from oofsg.readers.core.limits import MAX_TOKEN
from oofsg.readers.core.plugin import Format, Item, ReadState, quoted
from oofsg.readers.graphs import attributes, weights

_START = re.compile(
    r"(?:\s|%.*+)*+\*(?:vertices|network|partition|vector|permutation|cluster)\b", re.IGNORECASE
)
_TIMES = re.compile(r"\[[\d\s,*-]+\]")
_CELL = re.compile(rf'"([^"]*)"|({_TIMES.pattern}(?!\S)|\S+)')
_NUMBER = re.compile(r"[-+]?(\d++\.?\d*+|\.\d+)([eE][-+]?\d+)?")
_SHAPES = {"ellipse", "box", "diamond", "triangle", "cross", "empty", "house", "man", "woman"}
_EDGE_SECTIONS = ("*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix")
_OTHER_DATA = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")


class _Network:
    """Vertices are numbered from 1, and need no line of their own."""

    def __init__(self, name: str, size: int, first_mode: int, context: ReadState) -> None:
        self.name, self.size, self.first_mode, self.context = name, size, first_mode, context
        self.draft = attributes.Draft(context)
        self.listed: set[str] = set()
        self.section, self.relation, self.row = "*vertices", "", 0
        self.relations: dict[str, str] = {}  # by their numbers

    def open(self, cells: list[str]) -> None:
        """Start a section of edges, such as `*Arcs :1 "likes"`."""
        self.close()
        self.section, self.row = cells[0].lower(), 0
        self.relation = cells[-1].lstrip(":") if cells[1:] and cells[1][:1] == ":" else ""
        if self.relation:
            self.relations[cells[1].lstrip(":") or cells[min(2, len(cells) - 1)]] = self.relation

    def close(self) -> None:
        if self.section == "*vertices":
            for number in map(str, range(1, self.size + 1)):
                if number not in self.listed:
                    self.draft.add_vertex(number, {})
        elif self.section == "*matrix" and self.row != (self.first_mode or self.size):
            self.draft.fail(f"the matrix has {self.row} rows, so the file may be cut short")

    def read(self, cells: list[str]) -> None:
        relation = self.relation
        if self.section != "*vertices" and cells[1:] and re.fullmatch(r"\d+:", cells[0]):
            number = cells.pop(0)[:-1]
            relation = self.relations.get(number, number)
        if self.section == "*vertices":
            self.add_vertex(cells)
        elif self.section == "*matrix":
            self.row += 1
            if len(cells) != self.size - self.first_mode or not all(map(_NUMBER.fullmatch, cells)):
                self.draft.fail(f"a row of the matrix is not {self.size - self.first_mode} numbers")
                return
            for column, weight in enumerate(cells, self.first_mode + 1):
                if float(weight):
                    self.add_edge(str(self.row), str(column), [weight], relation)
        elif self.section.endswith("list"):
            for target in cells[1:]:
                self.add_edge(cells[0], target, [], relation)
        elif len(cells) > 1:
            self.add_edge(cells[0], cells[1], cells[2:], relation)
        else:
            self.draft.fail("an edge needs two vertices")

    def add_vertex(self, cells: list[str]) -> None:
        number = cells[0].lstrip("0")
        if not (number.isdecimal() and len(number) < 10 and int(number) <= self.size):
            self.draft.fail(f"{quoted(cells[0])} is not a vertex number from 1 to {self.size}")
            return
        rest = cells[2:]
        while rest and (_NUMBER.fullmatch(rest[0]) or rest[0] in _SHAPES):  # where and how to draw
            del rest[0]
        self.listed.add(number)
        self.draft.add_vertex(
            number, dict(zip(["label"], cells[1:], strict=False)) | self.pairs(rest)
        )

    def add_edge(self, source: str, target: str, rest: list[str], relation: str) -> None:
        weight = rest.pop(0) if rest and _NUMBER.fullmatch(rest[0]) else None
        data = self.pairs(rest)
        if label := data.pop("l", None) or relation:
            data.setdefault("label", label)
        wanted = self.context.options.edge_label
        if weight is not None and wanted:
            data.setdefault("weight", weight)
        elif weight is not None and float(weight) != 1 and "label" not in data:
            self.context.note(weights.LEFT_OUT)
        self.draft.add_edge(source.lstrip("0") or "0", target.lstrip("0") or "0", data)
        self.draft.declare(directed=not self.section.startswith("*edges"))

    def finish(self) -> Iterator[Item]:
        if self.section == "*vertices" and 0 < len(self.listed) < self.size:
            self.draft.fail(
                f"the network ends after {len(self.listed)} of its {self.size} vertices"
            )
        self.close()
        return self.draft.finish(self.name, {}, self.section.startswith("*arcs"))

    def pairs(self, cells: list[str]) -> dict[str, str]:
        """The attributes of a line, less the times at which its vertex or edge exists."""
        found, rest = {}, iter(cells)
        for key in rest:
            if _TIMES.fullmatch(key):
                self.context.note("Times such as [1-3] were left out, so all times are one graph.")
            elif (value := next(rest, None)) is not None:
                found[key] = value
        return found


def _rows(file: InputFile, context: ReadState) -> Iterator[list[str]]:
    for number, line in enumerate(file.lines(), 1):
        context.place = f"{file.name}:{number}"
        if len(line) > MAX_TOKEN:
            raise InputError(f"{context.place}: the line is longer than the limit of 1 MiB")
        cells = (
            [a or b for a, b in _CELL.findall(line)] if '"' in line or "[" in line else line.split()
        )
        if cells and not cells[0].startswith("%"):
            yield cells


def _read(file: InputFile, context: ReadState) -> Iterator[Item]:
    network, name, graphs, passing = None, "", 0, False
    for cells in _rows(file, context):
        keyword = cells[0].lower()
        if keyword == "*network":
            name, passing = " ".join(cells[1:]), False
        elif keyword in _OTHER_DATA:
            context.note("partition(s), vector(s) or the like were passed over", 1)
            passing = True
        elif passing:
            continue
        elif keyword == "*vertices":
            place, counts = context.place, [*cells[1:3], "0"]
            if len(counts) < 2 or not all(each.isdecimal() and len(each) < 10 for each in counts):
                raise InputError(f"{place}: *Vertices needs the number of vertices")
            yield from network.finish() if network else ()
            context.place, name = place, name or file.graph_name(graphs)
            network = _Network(name, int(counts[0]), int(counts[1]), context)
            name, graphs = "", graphs + 1
        elif not network or (keyword.startswith("*") and keyword not in _EDGE_SECTIONS):
            raise InputError(f"{context.place}: {quoted(cells[0])} is not expected here in Pajek")
        elif keyword in _EDGE_SECTIONS:
            network.open(cells)
        else:
            network.read(cells)
    yield from network.finish() if network else ()


FORMAT: Format[InputFile] = Format(
    "Pajek",
    lambda file: _START.match(file.head) is not None,
    _read,
    ("vertex_label", "edge_label"),
    slowness=2,
)
