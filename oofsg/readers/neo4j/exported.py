"""Reads back the graphs that `export --graphs` wrote."""

from collections.abc import Iterator
from sys import intern
from typing import Any

from oofsg.base.errors import InputError
from oofsg.base.graph import Graph, Traits
from oofsg.readers.core.limits import too_large
from oofsg.readers.core.plugin import Invalid, Item, ReadState, printable, quoted
from oofsg.readers.neo4j.server import Server

OWN_NODES = "none"
"""For --exported-from. No store's id begins like this, as those are hexadecimal."""

_STORES = "MATCH (s:Oofsg:OofsgStore) RETURN properties(s) ORDER BY s.uid"

# One row a graph. Of one that would not fit in memory, only the counts are sent.
_GRAPHS = """
UNWIND range($first, $last) AS index
OPTIONAL MATCH (g:Oofsg {uid: $store + '/graph/' + toString(index)})
WITH index, g, g.vertices + g.edges + g.characters / 100 <= $most_rows AS fits ORDER BY index
RETURN index, g {.name, .class, .vertices, .edges}, CASE WHEN fits THEN [
    [(g)-[:OOFSG_HAS]->(v) | [v.position, v.id, v.label]],
    [(g)-[:OOFSG_HAS]->(a)-[e:OOFSG_EDGE]->(b) | [e.position, a.position, b.position, e.label]]
] END
"""
_GRAPHS_AT_ONCE = 2000  # which the server sorts
_ROW_BYTES = 800


def has_exported(server: Server) -> bool:
    return bool(list(server.rows(_STORES)))


def read_exported(server: Server, context: ReadState) -> Iterator[Item]:
    store = _chosen_store(server, context)
    yield Traits(store.get("directed"), store["linear"], store["mirrored"], store["molecules"])
    most_rows = context.limits.memory // _ROW_BYTES
    for first in range(0, store["graphs"], _GRAPHS_AT_ONCE):
        last = min(first + _GRAPHS_AT_ONCE, store["graphs"]) - 1
        rows = server.rows(_GRAPHS, store=store["uid"], first=first, last=last, most_rows=most_rows)
        for index, about, contents in rows:
            yield _graph(about, contents, f"{context.place}, exported graph {index}")


def _chosen_store(server: Server, context: ReadState) -> dict[str, Any]:
    stores: list[dict[str, Any]] = [store for (store,) in server.rows(_STORES)]
    wanted = context.options.exported_from
    if not stores:
        raise InputError(
            f"{context.place}: `oofsg export --graphs` has written nothing here. Leave "
            "--exported-from out to read the database's own nodes."
        )
    chosen = _latest_editions(stores, wanted or "")
    if len(chosen) != 1:
        problem = "several stores were" if chosen else f"no store {quoted(wanted)} was"
        raise InputError(
            f"{context.place}: {problem} exported here. "
            f"Give --exported-from with one of: {', '.join(map(_described, chosen or stores))}, "
            f"or with {OWN_NODES} for the database's own nodes"
        )
    if "graphs" not in chosen[0]:
        raise InputError(
            f"{context.place}: the export of these graphs did not finish. "
            "Run `oofsg export --graphs` again."
        )
    return chosen[0]


def _latest_editions(stores: list[dict[str, Any]], wanted: str) -> list[dict[str, Any]]:
    """For each store whose id begins like this, the export that finished last.

    A store that has dropped an import exports under its id and an edition, as in `0a1b-2`.
    """
    start, _, edition = wanted.partition("-")
    latest: dict[str, dict[str, Any]] = {}
    for store in sorted(stores, key=lambda store: str(store.get("time", ""))):
        store_id, _, own_edition = store["uid"].partition("-")
        if store_id.startswith(start) and edition in ("", own_edition or "0"):
            latest[store_id] = store
    return [latest[store_id] for store_id in sorted(latest)]


def _described(store: dict[str, Any]) -> str:
    if "graphs" not in store:
        return printable(f"{store['uid']} (unfinished)")
    return printable(f"{store['uid']} ({store['graphs']:,} graphs, {str(store['time'])[:16]}Z)")


def _graph(about: dict[str, Any] | None, contents: Any, place: str) -> Graph | Invalid:
    changed = Invalid(place, "a part was added or deleted since the export")
    if about is None or about["name"] is None or about["vertices"] is None:
        return changed
    if contents is None:
        raise too_large(place)
    vertices, edges = contents
    if not _whole(vertices, about["vertices"]) or not _whole(edges, about["edges"]):
        return changed
    if any(end not in range(len(vertices)) for edge in edges for end in edge[1:3]):
        return changed
    vertices.sort()
    edges.sort()
    return Graph(
        str(about["name"]),
        [str(vertex) for _, vertex, _ in vertices],
        [intern(str(label)) for _, _, label in vertices],
        [(source, target, intern(str(label))) for _, source, target, label in edges],
        about["class"] and str(about["class"]),
    )


def _whole(rows: list[list[Any]], count: int) -> bool:
    """Whether there is one complete row for each position."""
    positions = {row[0] for row in rows if None not in row}
    return len(rows) == count and positions == set(range(count))
