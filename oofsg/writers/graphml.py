"""GraphML: one document, with a <graph> for each pattern or graph."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, BinaryIO

from oofsg.base.errors import UsageError
from oofsg.writers.common import PARTIAL, graphs_as_json
from oofsg.writers.table import GRAPHS, MEAN_DISTANCES, around_graphs, rows_of

if TYPE_CHECKING:
    from oofsg.base.graph import Edge, Graph, Traits
    from oofsg.writers.result import Result

_TYPES = {"integer": "long", "real": "double", "flag": "boolean", "text": "string"}
_TYPES["huge"] = "string"
_ESCAPES = str.maketrans(
    {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"} | {c: f"&#{ord(c)};" for c in "\t\n\r"}
)
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def write_run(run: Result, stream: BinaryIO, where: bool) -> None:
    before, after = (
        [column for column in part if column.kind in _TYPES] for part in around_graphs(run, where)
    )
    keys = [(column.name, _TYPES[column.kind]) for column in before + after]
    keys[len(before) : len(before)] = [(GRAPHS, "string")] * where
    stream.write(_head(keys, partial=not run.finished, distances=run.kind.takes_points))
    rows = rows_of(run, [*before, *after, MEAN_DISTANCES])
    for pattern, (*row, means) in zip(run, rows, strict=True):
        values = [*row[: len(before)], *[None] * where, *row[len(before) :]]
        stream.write(_graph_head(f"p{pattern.id}", run.directed, values))
        if where:
            stream.write(f'  <data key="g{len(before)}">'.encode())
            stream.writelines(_escaped(piece).encode() for piece in graphs_as_json(pattern))
            stream.write(b"</data>\n")
        stream.write(
            _graph_body(f"p{pattern.id}", pattern.vertex_labels, pattern.edges, means=means)
        )
    stream.write(b"</graphml>\n")


def write_graphs(graphs: Iterable[Graph], traits: Traits, stream: BinaryIO) -> None:
    """GraphML's ids are XML name tokens, unique in the document. The input's are kept as data."""
    stream.write(_head([("name", "string"), ("class", "string")], own_ids=True))
    for index, graph in enumerate(graphs):
        values = [graph.name, graph.graph_class]
        stream.write(_graph_head(f"G{index}", bool(traits.directed), values))
        stream.write(_graph_body(f"G{index}", graph.vertex_labels, graph.edges, graph.vertex_ids))
    stream.write(b"</graphml>\n")


def _head(
    graph_keys: Sequence[tuple[str, str]],
    *,
    partial: bool = False,
    own_ids: bool = False,
    distances: bool = False,
) -> bytes:
    keys = [(f"g{index}", "graph", *key) for index, key in enumerate(graph_keys)]
    keys += [("v", "node", "label", "string"), ("e", "edge", "label", "string")]
    keys += [("i", "node", "oofsg.id", "string")] * own_ids
    keys += [("d", "edge", "mean_distance", "double")] * distances
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>\n',
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n',
        f"<desc>{PARTIAL}</desc>\n" * partial,
    ]
    lines += [
        f'<key id="{key}" for="{owner}" attr.name="{_escaped(name)}" attr.type="{kind}"/>\n'
        for key, owner, name, kind in keys
    ]
    return "".join(lines).encode()


def _graph_head(name: str, directed: bool, values: Sequence[object]) -> bytes:
    default = "directed" if directed else "undirected"
    lines = [f'<graph id="{name}" edgedefault="{default}">\n']
    for index, value in enumerate(values):
        if value is not None:
            text = _escaped(value) if isinstance(value, str) else str(value).lower()
            lines.append(f'  <data key="g{index}">{text}</data>\n')
    return "".join(lines).encode()


def _graph_body(
    graph: str,
    labels: Sequence[str],
    edges: Sequence[Edge],
    own_ids: Sequence[str] = (),
    means: Sequence[float] = (),
) -> bytes:
    ids = [f"{graph}v{vertex}" for vertex in range(len(labels))]
    kept = [f'<data key="i">{_escaped(vertex)}</data>' for vertex in own_ids] or [""] * len(ids)
    lines = [
        f'  <node id="{vertex}"><data key="v">{_escaped(label)}</data>{own_id}</node>\n'
        for vertex, label, own_id in zip(ids, labels, kept, strict=True)
    ]
    lengths = [f'<data key="d">{mean}</data>' for mean in means] or [""] * len(edges)
    lines += [
        f'  <edge source="{ids[a]}" target="{ids[b]}">'
        f'<data key="e">{_escaped(label)}</data>{length}</edge>\n'
        for (a, b, label), length in zip(edges, lengths, strict=True)
    ]
    return "".join([*lines, "</graph>\n"]).encode()


def _escaped(text: str) -> str:
    if found := _NOT_XML.search(text):
        raise UsageError(
            f"GraphML cannot hold {text[:60]!r}: XML forbids the character "
            f"U+{ord(found[0]):04X}. Choose --to jsonl."
        )
    return text.translate(_ESCAPES)
