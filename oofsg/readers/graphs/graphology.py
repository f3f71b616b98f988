"""The JSON of graphology and sigma.js, put into node-link form. Its nodes are known by `key`."""

from typing import Any

from oofsg.readers.core.plugin import ReadState

Fields = dict[str, Any]

# These stand beside the attributes, which may have any name, "id" too, but hardly a NUL.
KEY = "\0key"
DIRECTED = "\0directed"


def has_keys(fields: Fields) -> bool:
    """D3's `links` join nodes by position, so there a key counts only if no position fits."""
    nodes, edges = fields.get("nodes"), fields.get("edges", fields.get("links"))
    if not (isinstance(nodes, list) and isinstance(edges, list) and nodes):
        return False
    if not all(isinstance(each, dict) for each in (*nodes, *edges)):
        return False
    if not all("key" in node and "id" not in map(str.lower, node) for node in nodes):
        return False
    ends = {str(edge.get(end)) for edge in edges for end in ("source", "target")}
    by_position = ends <= set(map(str, range(len(nodes))))
    by_key = ends <= {str(node["key"]) for node in nodes}
    return not by_position or (by_key and "edges" in fields)


def as_node_link(fields: Fields, context: ReadState) -> Fields:
    options = fields.get("options")
    kind = options.get("type") if isinstance(options, dict) else None
    keeps_key = (context.options.vertex_label or "").lower() == "key"

    def node(given: Fields) -> Fields:
        own = {"key": given["key"]} if keeps_key else {}
        return own | _flattened(given) | {KEY: given["key"]}

    def edge(given: Fields) -> Fields:
        ends = {end: given[end] for end in ("source", "target") if end in given}
        is_undirected = kind == "undirected" or given.pop("undirected", None) is True
        return _flattened(given) | ends | ({DIRECTED: not is_undirected} if kind else {})

    others = {name: value for name, value in fields.items() if name not in ("options", "links")}
    return _flattened(others) | {
        "nodes": list(map(node, fields["nodes"])),
        "edges": list(map(edge, fields["edges" if "edges" in fields else "links"])),
    }


def _flattened(item: Fields) -> Fields:
    inner = item.get("attributes")
    own = {name: value for name, value in item.items() if name not in ("key", "attributes")}
    return own | (inner if isinstance(inner, dict) else {})
