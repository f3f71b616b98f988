"""Node-link JSON of networkx, D3, graphology and Cytoscape: one graph, an array, or JSON Lines.

A graph is an object with `nodes`, and `edges` or `links`. A node without an `id` has its position
as its id. Exported patterns are read too, named by their ids.
"""

import json
import re
from collections.abc import Iterator
from typing import Any

from oofsg.readers.core.inputs import InputFile
from oofsg.readers.core.plugin import Format, Invalid, Item, ReadState
from oofsg.readers.graphs import attributes, cytoscape, edge_index, graphology
from oofsg.readers.graphs.attributes import lookup
from oofsg.readers.graphs.json_documents import Documents

_START = re.compile(r'\s*(?:\[\s*)?\{\s*["}]|\s*\[\s*\]\s*\Z')
_EXPANSION = 40  # bytes of memory for a letter of JSON, as objects and then as a graph


def _read(file: InputFile, context: ReadState) -> Iterator[Item]:
    documents = Documents(file, context.limits.memory // _EXPANSION)
    loose = None  # the graph of a bare array of Cytoscape's elements
    for index, document in enumerate(documents):
        context.place = documents.place()
        if isinstance(document, Invalid):
            yield document
        elif isinstance(document, dict) and "edge_index" in document:
            yield from edge_index.read(document, context)
        elif cytoscape.is_element(document):
            loose = loose or attributes.Draft(context)
            _add_element(loose, document)
        else:
            yield from _graph(document, file.graph_name(index), context)
    if loose:
        yield from loose.finish(file.graph_name(0), {}, None)


def _add_element(draft: attributes.Draft, element: Any) -> None:
    if cytoscape.is_edge(element):
        _add_edge(draft, cytoscape.edge_data(element))
    else:
        draft.add_vertex(_take(element["data"], "id"), _as_typed(element["data"]))


def _add_edge(draft: attributes.Draft, edge: dict[str, Any]) -> None:
    source, target = _take(edge, "source"), _take(edge, "target")
    if source is None or target is None:
        draft.fail('an edge lacks its "source" or "target"')
    draft.add_edge(source, target, _as_typed(edge))


def _graph(document: Any, name: str, context: ReadState) -> Iterator[Item]:
    fields = {key.lower(): v for key, v in document.items()} if isinstance(document, dict) else {}
    if "nodes" not in fields and "vertex_labels" in fields:
        fields = _pattern_as_node_link(fields)
    fields = cytoscape.as_node_link(fields)
    if graphology.has_keys(fields):
        fields = graphology.as_node_link(fields, context)
    nodes = fields.pop("nodes", None)
    edges = fields.pop("edges" if "edges" in fields else "links", None)
    directed, own = fields.pop("directed", None), fields.pop("graph", None)
    if not (_are_objects(nodes) and _are_objects(edges)):
        yield Invalid(
            context.place, 'a graph needs lists of objects "nodes" and "edges" or "links"'
        )
        return
    draft = attributes.Draft(context)
    if directed not in (None, True, False, "0", "1"):
        draft.fail('"directed" is neither true nor false')
    for position, node in enumerate(nodes):
        vertex = _take(node, graphology.KEY if graphology.KEY in node else "id")
        draft.add_vertex(str(position) if vertex is None else vertex, _as_typed(node))
    for edge in edges:
        if fields.get("multigraph") is True:
            edge.pop("key", None)
        if (is_directed := edge.pop(graphology.DIRECTED, None)) is not None:
            draft.declare(directed=is_directed)
        _add_edge(draft, edge)
    fields.pop("multigraph", None)
    data = _as_typed(fields | (own if isinstance(own, dict) else {}))
    name = data.get("name") or data.get("id") or name
    yield from draft.finish(name, data, None if directed is None else directed in (True, "1"))


def _pattern_as_node_link(row: dict[str, Any]) -> dict[str, Any]:
    """A pattern as `oofsg export` writes it. Its other columns become the graph's attributes."""
    labels, edges = row["vertex_labels"], row.get("edges")
    if not (isinstance(labels, list) and isinstance(edges, list)):
        return row
    keys = "source", "target", "label"
    return {
        **{key: value for key, value in row.items() if key not in ("vertex_labels", "graphs")},
        "nodes": [{"label": label} for label in labels],
        "edges": [
            dict(zip(keys, edge, strict=True))
            if isinstance(edge, list) and len(edge) == len(keys)
            else edge
            for edge in edges
        ],
    }


def _are_objects(value: object) -> bool:
    return isinstance(value, list) and all(isinstance(item, dict) for item in value)


def _take(item: dict[str, Any], key: str) -> str | None:
    """Remove an id from the attributes."""
    if key not in item:
        key = next((other for other in item if other.lower() == key), key)
    value = item.pop(key, None)
    if isinstance(value, dict):  # D3 replaces an edge's ends by the nodes themselves
        value = lookup(value, "id")
    return None if value is None else _text(value)


def _as_typed(item: dict[str, Any]) -> dict[str, str]:
    return {key: _text(value) for key, value in item.items() if value is not None}


def _text(value: object) -> str:
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


FORMAT: Format[InputFile] = Format(
    "node-link JSON",
    lambda file: _START.match(file.head) is not None,
    _read,
    attributes.WITH_POINTS,
)
