"""Writes JSON Lines, with one pattern or one graph on each line.

A pattern has the columns of table.py, and a graph is in node-link form.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, BinaryIO

from oofsg.writers.common import to_json
from oofsg.writers.table import Kind
from oofsg.writers.table_text import Style, write_rows

if TYPE_CHECKING:
    from oofsg.base.graph import Graph, Traits
    from oofsg.writers.result import Result


def write_run(run: Result, stream: BinaryIO, where: bool) -> None:
    style = Style(
        start="{",
        end="}\n",
        key=lambda name: f"{_on_one_line(to_json(name))}:",
        missing="null",
        cells=_cells,
        escape_text=lambda text: _on_one_line(to_json(text))[1:-1],
        escape_json=_on_one_line,
        list_quote="",
    )
    write_rows(run, stream, where, style)


def _cells(kind: Kind, values: Sequence[Any]) -> list[str]:
    if kind in ("text", "reals", "ranges"):
        return [_on_one_line(to_json(value)) for value in values]
    return to_json(values)[1:-1].split(",")  # one call for all, as each takes long to set up


def write_graphs(graphs: Iterable[Graph], traits: Traits, stream: BinaryIO) -> None:
    direction = {} if traits.directed is None else {"directed": traits.directed}
    for graph in graphs:
        ids = graph.vertex_ids
        about = {"name": graph.name}
        if graph.graph_class is not None:
            about["class"] = graph.graph_class
        vertices = zip(ids, graph.vertex_labels, strict=True)
        nodes: list[dict[str, object]] = [{"id": at, "label": label} for at, label in vertices]
        for node, place in zip(nodes, graph.places, strict=False):
            node |= place._asdict()
        record = {
            **direction,
            "multigraph": True,
            "graph": about,
            "nodes": nodes,
            "edges": [
                {"source": ids[a], "target": ids[b], "label": label} for a, b, label in graph.edges
            ],
        }
        stream.write(encoded(to_json(record) + "\n"))


def encoded(text: str) -> bytes:
    return _on_one_line(text).encode()


def _on_one_line(text: str) -> str:
    """JSON allows these three in a string, but many programs end a line at them."""
    if not text.isascii():
        for character in "\x85\u2028\u2029":
            text = text.replace(character, f"\\u{ord(character):04x}")
    return text
