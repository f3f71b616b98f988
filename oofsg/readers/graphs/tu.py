"""TUDataset folders (Morris et al. 2020), read by stepping through their files together.

Line i of NAME_graph_indicator.txt and NAME_node_labels.txt describes vertex i; line i of
NAME_A.txt and NAME_edge_labels.txt, edge i; line i of NAME_graph_labels.txt, graph i.

Graphs and vertices keep their numbers, from 1. Edges may be in any order, and one that is listed in
both directions is no repeat. The graph indicator must be rising.
"""

import re
from array import array
from bisect import bisect_right
from collections.abc import Iterator
from itertools import islice, pairwise, repeat
from operator import itemgetter

from oofsg.base.errors import InputError, UsageError
from oofsg.base.graph import MISSING_LABEL, Edge, Graph, Place, Traits
from oofsg.readers.core import points
from oofsg.readers.core.folders import Folder
from oofsg.readers.core.inputs import InputFile
from oofsg.readers.core.limits import too_large
from oofsg.readers.core.plugin import Format, Invalid, Item, ReadState, no_coordinates, quoted
from oofsg.readers.core.scratch_database import scratch_database
from oofsg.readers.graphs.attributes import WITH_POINTS
from oofsg.readers.graphs.features import Columns

_PART = re.compile(
    r"(.*)_(a|graph_indicator|(?:node|edge|graph)_(?:labels|attributes))\.txt(?:\.gz|\.bz2|\.xz)?",
    re.IGNORECASE,
)
_EDGE = re.compile(r'[" ]*+(\d{1,18})(?:\.0+)?[",;\s]++(\d{1,18})(?:\.0+)?[",;\s]*', re.ASCII)
_TELLING = {"graph_indicator", "node_labels", "edge_labels", "graph_labels"}
_ROW_BYTES = 250  # a vertex or edge of the graph being read
_SCHEMA = """
CREATE TABLE edges (source, target, line, label, PRIMARY KEY (source, line)) WITHOUT ROWID;
"""

_Row = tuple[int, int, int, str]  # an edge's source, target, line and label


def _datasets(folder: Folder) -> dict[str, dict[str, str]]:
    """The file of each part, for each dataset. A file called NAME_A.txt alone makes none."""
    found: dict[str, dict[str, str]] = {}
    for match in filter(None, map(_PART.fullmatch, folder.files)):
        found.setdefault(match[1], {})[match[2].lower()] = match[0]
    return {name: parts for name, parts in found.items() if not _TELLING.isdisjoint(parts)}


class _Dataset:
    def __init__(
        self, folder: Folder, name: str, parts: dict[str, str], context: ReadState
    ) -> None:
        self.folder, self.parts, self.context = folder, parts, context
        for needed in "A", "graph_indicator":
            if needed.lower() not in parts:
                raise InputError(f"{folder.name}: this TUDataset lacks {name}_{needed}.txt")
        self.numbers, self.starts = array("q"), array("q")  # of each graph, and its first vertex
        self.find_graphs()

    def name(self, part: str) -> str:
        return self.folder.open(self.parts[part]).name

    def cells(self, part: str) -> Iterator[tuple[int, str]]:
        """The lines that are not blank, with their numbers."""
        lines = self.folder.open(self.parts[part]).lines()
        return filter(itemgetter(1), enumerate(map(str.strip, lines), 1))

    def labels(
        self, owner: str, count: int, what: str, choice: str | None, flag: str
    ) -> Iterator[str]:
        """Those of each node, edge or graph: its label, or the attributes that are chosen."""
        part = f"{owner}_labels" if choice is None else f"{owner}_attributes"
        if part not in self.parts and choice is not None:
            raise UsageError(
                f"{self.folder.name}: {flag} chooses columns of a TUDataset's {part}.txt, "
                "and this one has no such file. Leave it out."
            )
        if part not in self.parts:
            return repeat(MISSING_LABEL)
        if (lines := sum(1 for _ in self.cells(part))) != count:
            raise InputError(f"{self.name(part)}: has {lines:,} labels for {count:,} {what}")
        if choice is None:
            return (_unquoted(cell) if '"' in cell else cell for _, cell in self.cells(part))
        columns = Columns(choice, flag, self.name(part), self.context)
        return (columns.of(cell.split(",")) for _, cell in self.cells(part))

    def find_graphs(self) -> None:
        before, vertex = None, 0
        for vertex, (line, cell) in enumerate(self.cells("graph_indicator"), 1):
            if cell == before:
                continue
            before, digits = cell, _unquoted(cell)
            number = int(digits) if digits.isdecimal() and len(digits) < 19 else 0
            if number <= (self.numbers[-1] if self.numbers else 0):
                raise InputError(
                    f"{self.name('graph_indicator')}:{line}: {quoted(cell)} is not the next graph; "
                    "graphs are numbered from 1, in rising order"
                )
            self.numbers.append(number)
            self.starts.append(vertex)
            if 64 * len(self.starts) > self.context.limits.memory:
                raise too_large(self.folder.name, "the index of this dataset's graphs")
        self.starts.append(vertex + 1)

    def ends(self) -> Iterator[tuple[int, int, int]]:
        last = self.starts[-1] - 1
        for line, cell in self.cells("a"):
            match = _EDGE.fullmatch(cell)
            if not match and not cell.strip(",; "):  # a spreadsheet's empty row
                continue
            source, target = (int(match[1]), int(match[2])) if match else (0, 0)
            if not (0 < source <= last and 0 < target <= last):
                cause = f"{quoted(cell)} is not two vertex numbers from 1 to {last:,}"
                raise InputError(f"{self.name('a')}:{line}: {cause}")
            yield source, target, line

    def rows(self) -> Iterator[_Row]:
        """The edges, grouped by the graph of their source."""
        count, low, high, grouped = 0, 0, 0, True
        for source, _, _ in self.ends():
            count += 1
            grouped = grouped and source >= low
            if source >= high:
                graph = bisect_right(self.starts, source)
                low, high = self.starts[graph - 1], self.starts[graph]
        if not count:
            raise InputError(f"{self.name('a')}: it is empty, so no graph has an edge")
        labels = self.labels(
            "edge", count, "edges", self.context.options.edge_label, "--edge-label"
        )
        rows = ((*ends, label) for ends, label in zip(self.ends(), labels, strict=False))
        return rows if grouped else _sorted(rows, self.context.limits.scratch, self.name("a"))

    def places(self) -> Iterator[Place | Invalid]:
        """Of each vertex, from its attributes."""
        if "node_attributes" not in self.parts:
            raise no_coordinates(self.folder.name, "a TUDataset without node_attributes.txt")
        name, chosen = self.name("node_attributes"), self.context.options.coordinates
        count = self.starts[-1] - 1
        rows = self.labels("node", count, "vertices", chosen or "all", "--coordinates")
        width = None
        for (line, _), row in zip(self.cells("node_attributes"), rows, strict=False):
            values = row.split(",")
            if width is None and (width := len(values)) not in (2, 3):
                raise UsageError(
                    f"{name}: a point has two or three coordinates, and this has {width} columns. "
                    "Choose them by number, as with --coordinates 1,2,3."
                )
            try:
                if len(values) != width:
                    raise InputError(f"the row has {len(values)} columns, and the first {width}")
                yield points.place_of(values)
            except InputError as error:
                yield Invalid(f"{name}:{line}", str(error))

    def graphs(self) -> Iterator[Item]:
        options = self.context.options
        choice = None if options.labels_are_ids else options.vertex_label
        labels = self.labels("node", self.starts[-1] - 1, "vertices", choice, "--vertex-label")
        classes = self.classes()
        rows = iter(()) if options.points else self.rows()
        places = self.places() if options.points else iter(())
        row = next(rows, None)
        for number, (first, end) in zip(self.numbers, pairwise(self.starts), strict=True):
            room = self.context.limits.memory // _ROW_BYTES - (end - first)
            room -= (end - first) * bool(options.points)  # A place takes as much as its vertex.
            edges: list[Edge] = []
            fault = None
            while row and row[0] < end and len(edges) <= room:
                source, target, line, label = row
                if not fault and not first <= target < end:
                    cause = f"edge {source}–{target} leaves graph {number}"
                    fault = Invalid(f"{self.name('a')}:{line}", cause)
                edges.append((source - first, target - first, label))
                row = next(rows, None)
            if len(edges) > room:
                raise too_large(self.folder.name, f"graph {number}")
            while (held := next(classes, (number, None)))[0] < number:
                yield Graph(str(held[0]), [], [], [], held[1])  # it has a class but no vertex
            ids = list(map(str, range(first, end)))
            vertices = ids if options.labels_are_ids else list(islice(labels, len(ids)))
            own = list(islice(places, len(ids)))
            fault = fault or next((each for each in own if isinstance(each, Invalid)), None)
            at = [each for each in own if isinstance(each, Place)] or ()
            yield fault or Graph(str(number), ids, vertices, edges, held[1], at)

    def classes(self) -> Iterator[tuple[int, str | None]]:
        choice = self.context.options.class_column
        if ("graph_labels" not in self.parts and choice is None) or not self.numbers:
            return iter(())
        return enumerate(
            self.labels("graph", self.numbers[-1], "graphs", choice, "--class-column"), 1
        )


def _unquoted(cell: str) -> str:
    return cell[1:-1] if cell[0] == '"' == cell[-1] and cell.count('"') == 2 else cell


def _sorted(rows: Iterator[_Row], scratch: str, place: str) -> Iterator[_Row]:
    """Sort on disk, in a table that is its own index."""
    with scratch_database(scratch, _SCHEMA, place) as database:
        database.executemany("INSERT INTO edges VALUES (?, ?, ?, ?)", rows)
        yield from database.execute("SELECT * FROM edges ORDER BY source, line")


def _read(folder: Folder, context: ReadState) -> Iterator[Item]:
    yield points.POINTS if context.options.points else Traits(mirrored=True)
    datasets = _datasets(folder)
    for other in folder.files:
        if not other.lower().startswith(("readme", *(f"{name.lower()}_" for name in datasets))):
            context.note("file(s) beside a TUDataset were passed over", 1)
    for name, parts in datasets.items():
        options = context.options
        if "node_labels" not in parts and not (options.ignores("vertex") or options.vertex_label):
            way_out = "; --vertex-label N takes column N of its attributes" * (
                "node_attributes" in parts
            )
            context.note(
                f"{quoted(name)} has no vertex labels, so every vertex is labelled 0{way_out}"
            )
        yield from _Dataset(folder, name, parts, context).graphs()


def _is_part(file: InputFile) -> bool:
    return bool(_PART.fullmatch(file.stem + file.suffix) and re.match(r"[-\d,\s]+\n", file.head))


def _refuse_part(file: InputFile, context: ReadState) -> Iterator[Item]:
    raise InputError(f"{file.name}: a TUDataset is several files. Give their folder or archive.")


FORMAT: Format[Folder] = Format(
    "a TUDataset", lambda folder: bool(_datasets(folder)), _read, WITH_POINTS
)
PART = Format("a TUDataset", _is_part, _refuse_part, WITH_POINTS)
