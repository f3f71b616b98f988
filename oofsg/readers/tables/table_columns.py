"""Works out from a table's header which columns hold the graph, the ends of an edge and the labels.

A column is the one that an option names, or else the one with a usual heading, such as `source`. If
several columns could be meant, the error asks the user to choose.
"""

from collections.abc import Sequence
from typing import NamedTuple

from oofsg.base.errors import InputError
from oofsg.readers.core.delimited import Header, heading_key
from oofsg.readers.core.options import ReadOptions


def _ends(*stems: str) -> set[str]:
    return {stem + tail for stem in stems for tail in ("", "id", "node", "vertex", "nodeid")}


GRAPH = {"graph", "graphid", "gid", "graphno", "graphname", "graphindex", "graphidx"}
_SOURCE = _ends("source", "src", "from", "start", "v1", "u", "node1", "vertex1")
_TARGET = _ends("target", "tgt", "dst", "dest", "destination", "to", "end")
_TARGET |= _ends("v2", "v", "node2", "vertex2")
VERTEX = {"id", "vid", "vertex", "vertexid", "vertexno", "node", "nodeid", "nodeno"}
LABELS = {
    "vertex": {"label", "vertexlabel", "nodelabel"},
    "edge": {"label", "edgelabel", "el", "e1l"},
}
_SOURCE_LABEL = {f"{end}label" for end in _SOURCE} | {"v1l", "label1"}
_TARGET_LABEL = {f"{end}label" for end in _TARGET} | {"v2l", "label2"}

DIRECTIONS = {"directed": True, "undirected": False}
"""The values of Gephi's column `Type`."""


class Columns(NamedTuple):
    """The position of each column, or None. In a vertex table `source` is the vertex's id."""

    graph: int  # -1 if all rows are of one graph
    source: int
    target: int | None
    label: int | None
    source_label: int | None
    target_label: int | None
    graph_class: int | None


def kind_of(cells: Sequence[str], options: ReadOptions) -> str | None:
    """Whether this is the header of an "edge" table, of a "vertex" table, or of neither."""
    headings = set(map(heading_key, cells))

    def has(given: str | None, usual: set[str]) -> bool:
        return heading_key(given) in headings if given else bool(usual & headings)

    graph = {heading_key(options.id_column)} if options.id_column else GRAPH
    molecules = options.smiles_column or (not GRAPH & headings and "smiles" in " ".join(headings))
    if molecules and options.format != "table":  # assays have a "source" and a "target" too
        return None
    if has(options.source_column, _SOURCE) and has(options.target_column, _TARGET):
        return "edge"
    return "vertex" if graph & headings and (VERTEX - graph) & headings else None


def names_graphs(cells: Sequence[str], options: ReadOptions) -> bool:
    """Whether a table with this header says which graph each row belongs to."""
    return options.id_column is not None or not GRAPH.isdisjoint(map(heading_key, cells))


def lists_vertices(cells: Sequence[str], options: ReadOptions) -> bool:
    """Whether this is the header of the vertex table of one graph, given that there is one."""
    headings = set(map(heading_key, cells))
    return not (kind_of(cells, options) or GRAPH & headings) and bool(VERTEX & headings)


def end_columns(header: Header, options: ReadOptions) -> tuple[int, int]:
    return (
        _required(header, options.source_column, _SOURCE, "--source-column", "sources"),
        _required(header, options.target_column, _TARGET, "--target-column", "targets"),
    )


def columns_of(
    header: Header,
    kind: str,
    options: ReadOptions,
    *,
    has_vertices: bool,
    one_graph: bool = False,
    direction: int | None = None,
) -> Columns:
    """`has_vertices`: whether the input has a vertex table. `direction`: see `DIRECTIONS`."""
    graph = -1
    if not one_graph:
        graph = _required(header, options.id_column, GRAPH, "--id-column", "the graph of each row")
    category = None if options.class_column is None else header.find(options.class_column)
    ends: tuple[int | None, int | None] = None, None
    if kind == "vertex":
        usual = VERTEX if one_graph else VERTEX - {heading_key(header.cells[graph])}
        usual = usual - {"id"} if (usual - {"id"}) & set(map(heading_key, header.cells)) else usual
        source, target = _required(header, None, usual, "", "the vertex's id"), None
    else:
        source, target = end_columns(header, options)
        ends = header.evident(_SOURCE_LABEL, ""), header.evident(_TARGET_LABEL, "")
    used = {graph, source, target, category, direction, *ends}
    label = _label(header, kind, options, used, source)
    if options.ignores("vertex"):
        ends = None, None
    elif kind == "edge" and not has_vertices:
        ends = _end_labels(header, ends, (source, target), options)
    return Columns(graph, source, target, label, *ends, category)


def _required(header: Header, given: str | None, usual: set[str], flag: str, what: str) -> int:
    column = header.named(given, flag) if given else header.evident(usual, flag)
    if column is None:
        raise InputError(
            f"{header.place}: no column evidently gives {what}. "
            f"{header.choices()}. Name one with {flag}."
        )
    return column


def _label(
    header: Header, kind: str, options: ReadOptions, used: set[int | None], source: int
) -> int | None:
    flag = f"--{kind}-label"
    if options.ignores(kind):
        return None
    if given := options.vertex_label if kind == "vertex" else options.edge_label:
        if kind == "vertex" and options.labels_are_ids and header.find(given) is None:
            return source
        return header.named(given, flag)
    column = header.evident(LABELS[kind], flag)
    others = [
        index
        for index, cell in enumerate(header.cells)
        if index not in used
        and cell
        and not heading_key(cell).startswith(("unnamed", "indexlevel"))
    ]
    if column is None and others:
        raise InputError(
            f"{header.place}: no column evidently holds {kind} labels; there are "
            f"{header.listed(others)}. Name one with {flag}, "
            f"or mine without {kind} labels with --ignore-labels {kind}."
        )
    return column


def _end_labels(
    header: Header,
    labels: tuple[int | None, int | None],
    ids: tuple[int, int | None],
    options: ReadOptions,
) -> tuple[int | None, int | None]:
    """The columns that label the vertices, where there is no vertex table."""
    if options.vertex_label is None:
        return labels
    wanted = heading_key(options.vertex_label)
    if wanted == "id":
        return ids
    source = header.evident({end + wanted for end in _SOURCE}, "")
    target = header.evident({end + wanted for end in _TARGET}, "")
    if source is None or target is None:
        name = options.vertex_label
        raise InputError(
            f"{header.place}: --vertex-label {name} needs a vertex table, or the columns "
            f'"source_{name}" and "target_{name}". {header.choices()}.'
        )
    return source, target
