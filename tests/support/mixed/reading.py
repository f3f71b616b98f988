"""The ways in which a batch's graphs reach its store: as objects, or as files read with options."""

import gzip
import json


def _text(graphs, after_label=""):
    lines = []
    for graph in graphs:
        ids = graph.vertex_ids
        lines.append(f"t # {graph.name}")
        lines += (
            f"v {ids[at]} {label}{after_label}" for at, label in enumerate(graph.vertex_labels)
        )
        lines += (f"e {ids[a]} {ids[b]} {label}" for a, b, label in graph.edges)
    return "".join(f"{line}\n" for line in lines)


def _compressed(graphs, path):
    path.write_bytes(gzip.compress(_text(graphs).encode()))
    return {}


def _from_windows(graphs, path):
    path.write_bytes(_text(graphs).replace("\n", "\r\n").encode("utf-16-le"))
    return {"encoding": "utf-16-le"}


def _with_remarks(graphs, path):
    path.write_text(_text(graphs, " and a remark"))
    return {"label_words": "first"}


def _with_attributes(graphs, path):
    with open(path, "w") as file:
        for graph in graphs:
            ids = graph.vertex_ids
            labels = zip(ids, graph.vertex_labels, strict=True)
            nodes = [{"id": each, "label": "other", "kind": label} for each, label in labels]
            edges = [{"source": ids[a], "target": ids[b], "link": e} for a, b, e in graph.edges]
            whole = {"directed": True, "multigraph": True, "graph": {"name": graph.name}}
            print(json.dumps(whole | {"nodes": nodes, "edges": edges}), file=file)
    links = {"edge_label": "link"} if any(graph.edges for graph in graphs) else {}
    return {"format": "jsonl", "vertex_label": "kind", **links}


# Each writes the graphs to a file, and returns the options with which to read it.
_FILES = {
    "gzip": _compressed,
    "UTF-16": _from_windows,
    "first words": _with_remarks,
    "attributes": _with_attributes,
}
_WAYS = [*_FILES, *["objects"] * 7]  # Their number shares no factor with the batches of a series.


def way_for(batch):
    return _WAYS[batch % len(_WAYS)]


def as_input(way, graphs, path):
    """What to give to `Store.add`, and the keywords that go with it."""
    return (path, _FILES[way](graphs, path)) if way in _FILES else (graphs, {})
