"""Objects and dicts with an `edge_index`, as in PyTorch Geometric and OGB.

Tensors and arrays are read through their `tolist`, so no library is imported.
"""

from collections.abc import Iterator, Mapping
from numbers import Number
from typing import Any

from oofsg.base.errors import InputError
from oofsg.base.graph import MISSING_LABEL, Graph, Traits
from oofsg.readers.core import points
from oofsg.readers.core.limits import too_large
from oofsg.readers.core.plugin import Format, Invalid, Item, ReadState, quoted
from oofsg.readers.graphs import attributes
from oofsg.readers.graphs.features import Columns, as_class, names_columns
from oofsg.readers.graphs.vertex_places import as_list

_USUAL = {
    "vertex": ("x", "node_feat", "z", "node_type"),
    "edge": ("edge_attr", "edge_feat", "edge_type"),
}
_VERTEX_BYTES = 200


class _Broken(Exception):
    """The parts of an object disagree."""


def _get(source: object, name: str) -> Any:
    value: Any = source.get(name) if isinstance(source, Mapping) else getattr(source, name, None)
    return value.tolist() if hasattr(value, "tolist") else value


def _has_edge_index(source: object) -> bool:
    if isinstance(source, Mapping):
        return "edge_index" in source
    # A dataset shows the edges of all its graphs run together, and has to be iterated instead.
    return not hasattr(source, "slices") and hasattr(source, "edge_index")


def _recognises(source: object) -> bool:
    if isinstance(source, tuple) and len(source) == 2:  # OGB's datasets yield (graph, label)
        is_label = isinstance(source[1], Number | str) or hasattr(source[1], "tolist")
        return is_label and _has_edge_index(source[0])
    return _has_edge_index(source)


def _cells(row: object) -> list[str]:
    values = row if isinstance(row, list | tuple) else [row]
    return [value if isinstance(value, str) else str(value).removesuffix(".0") for value in values]


def _hot(cells: list[str]) -> str | None:
    """The position of the 1 in a one-hot row."""
    zeros = cells.count("0") + cells.count("0.0")
    ones = [at for at, cell in enumerate(cells) if cell in ("1", "1.0")]
    return str(ones[0]) if len(ones) == 1 and zeros == len(cells) - 1 > 0 else None


class _Labels:
    """The labels of all vertices, or all edges. The first graph shows whether rows are one-hot."""

    def __init__(self, kind: str, choice: str | None, context: ReadState) -> None:
        self.kind, self.context, self.flag = kind, context, f"--{kind}-label"
        self.name = choice if choice and not names_columns(choice) else None
        self.columns = Columns(None if self.name else choice, self.flag, "the input", context)
        self.one_hot: bool | None = False if choice and not self.name else None

    def rows(self, source: object) -> list[Any] | None:
        names = [self.name] if self.name else _USUAL[self.kind]
        rows = next((rows for name in names if (rows := _get(source, name)) is not None), None)
        if rows is None and self.name:
            raise _Broken(f"it has no {quoted(self.name)} for {self.flag}")
        if not isinstance(rows, list | tuple | None):
            raise _Broken(f"its {self.kind} features are not an array")
        return None if rows is None else list(rows)

    def of(self, rows: list[Any] | None, count: int) -> list[str]:
        if self.context.options.ignores(self.kind):
            return [MISSING_LABEL] * count
        if rows is None:
            if self.kind == "vertex":
                self.context.note("vertices have no features and are labelled 0", count)
            return [MISSING_LABEL] * count
        if len(rows) != count:
            raise _Broken(f"it has {len(rows)} rows of {self.kind} features, and needs {count}")
        table = list(map(_cells, rows))
        if self.one_hot is None and table:
            self.one_hot = all(map(_hot, table))
        if not self.one_hot:
            return list(map(self.columns.of, table))
        if len(labels := list(filter(None, map(_hot, table)))) < count:
            raise _Broken(
                f"its {self.kind} features are not one-hot like those of the first graph; "
                f"{self.flag} chooses columns by number"
            )
        return labels


class _Choice:
    def __init__(self, context: ReadState) -> None:
        options = context.options
        self.context = context
        by_ids = options.labels_are_ids
        self.vertices = _Labels("vertex", None if by_ids else options.vertex_label, context)
        self.edges = _Labels("edge", options.edge_label, context)
        wanted = options.class_column
        self.class_name = wanted if wanted and not names_columns(wanted) else None
        columns = None if self.class_name else wanted
        self.classes = Columns(columns, "--class-column", "the input", context)

    def graph(self, source: object, target: object) -> Graph:
        sources, targets = _ends(_get(source, "edge_index"))
        rows = self.vertices.rows(source)
        size = _get(source, "num_nodes")
        if size is None:
            size = max([-1, *sources, *targets]) + 1 if rows is None else len(rows)
        if not str(size).isdecimal() or len(str(size)) > 18:
            raise _Broken("its num_nodes is not a count")
        if (size := int(size)) * _VERTEX_BYTES > self.context.limits.memory and rows is None:
            raise too_large(self.context.place)
        if not all(0 <= end < size for end in (*sources, *targets)):
            raise _Broken(f"its edge_index is not of vertex numbers below {size}")
        by_ids = self.context.options.labels_are_ids
        if rows is not None and len(rows) != size:
            raise _Broken(f"it has {len(rows)} rows of vertex features, and needs {size}")
        ids = list(map(str, range(size)))
        labels = ids if by_ids else self.vertices.of(rows, size)
        edge_labels = self.edges.of(self.edges.rows(source), len(sources))
        if set(zip(sources, targets, strict=True)) != set(zip(targets, sources, strict=True)):
            self.context.doubt_direction("Some edges of an edge_index go one way only, but were")
        name = _get(source, "name")
        edges = list(zip(sources, targets, edge_labels, strict=True))
        category = self.class_of(source, target, size)
        return Graph(name if isinstance(name, str) else "", ids, labels, edges, category)

    def points(self, source: object, target: object) -> Graph:
        """A cloud of points may have no edge_index, and its edges are not read."""
        names = points.named_axes(self.context.options) or ["pos"]
        rows = _get(source, names[0])
        if len(names) > 1 or not isinstance(rows, list | tuple):
            raise _Broken(
                f"it has no array {quoted(','.join(names))} with a row of coordinates for each "
                "vertex; --coordinates names it"
            )
        try:
            places = [points.place_of(as_list(row)) for row in rows]
        except InputError as error:
            raise _Broken(str(error)) from None
        ids, name = list(map(str, range(len(places)))), _get(source, "name")
        by_ids = self.context.options.labels_are_ids
        labels = ids if by_ids else self.vertices.of(self.vertices.rows(source), len(ids))
        category = self.class_of(source, target, len(ids))
        return Graph(name if isinstance(name, str) else "", ids, labels, (), category, places)

    def class_of(self, source: object, target: Any, size: int) -> str | None:
        if self.class_name or target is None:
            target = _get(source, self.class_name or "y")
        if target is None and self.context.options.class_column:
            raise _Broken(f"it has no {quoted(self.class_name or 'y')} for --class-column")
        target = target.tolist() if hasattr(target, "tolist") else target
        if (
            isinstance(target, list)
            and len(target) == size > 1
            and not self.context.options.class_column
        ):
            return None  # a class for each vertex
        while isinstance(target, list) and len(target) == 1:
            target = target[0]
        return None if target in (None, []) else as_class(self.classes.of(_cells(target)))


def _ends(edge_index: Any) -> tuple[list[int], list[int]]:
    try:
        rows = [row.tolist() if hasattr(row, "tolist") else row for row in edge_index] or [[], []]
        sources, targets = ([int(str(end).removesuffix(".0")) for end in row] for row in rows)
    except (TypeError, ValueError):
        raise _Broken("its edge_index is not two rows of whole numbers") from None
    if len(sources) != len(targets):
        raise _Broken("the two rows of its edge_index differ in length")
    return sources, targets


def read(source: Any, context: ReadState) -> Iterator[Item]:
    source, target = source if isinstance(source, tuple) and _is_pair(source) else (source, None)
    batched = callable(getattr(source, "to_data_list", None))
    choice = context.shared(_Choice)
    traits, make = Traits(mirrored=True), choice.graph
    if context.options.points:
        traits, make = points.POINTS, choice.points
    yield traits
    for each in source.to_data_list() if batched else [source]:
        try:
            yield make(each, target)
        except _Broken as cause:
            yield Invalid(context.place, str(cause))


def _is_pair(source: tuple[object, ...]) -> bool:
    return not _has_edge_index(source)  # a named tuple may be the graph itself


FORMAT = Format("objects with an edge_index", _recognises, read, attributes.WITH_POINTS)
