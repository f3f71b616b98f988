"""Reads all nodes and relationships of a Neo4j database, except those that oofsg exported.

They make one graph, or one for each value of --graph-property, or with --components one for each
connected component.
"""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

from oofsg.base.errors import InputError
from oofsg.base.graph import MISSING_LABEL
from oofsg.readers.core.assembly import Assembler, VertexRule, pause
from oofsg.readers.core.limits import too_large
from oofsg.readers.core.options import ReadOptions
from oofsg.readers.core.plugin import Item, ReadState, quoted
from oofsg.readers.neo4j import staging
from oofsg.readers.neo4j.server import Server
from oofsg.readers.neo4j.staging import joined, text

if TYPE_CHECKING:
    from sqlite3 import Connection

# Property names are parameters too. `n[null]` is null.
_NODES = """
MATCH (n) WHERE NOT n:Oofsg
RETURN elementId(n), n[$graph], CASE WHEN $label IS NULL THEN labels(n) ELSE n[$label] END,
       n[$class]
"""
_RELATIONSHIPS = """
MATCH (a)-[r]->(b) WHERE NOT a:Oofsg AND NOT b:Oofsg
RETURN elementId(a), elementId(b), CASE WHEN $label IS NULL THEN type(r) ELSE r[$label] END
"""

_SCHEMA = """
CREATE TABLE nodes (id PRIMARY KEY, graph, label, class) WITHOUT ROWID;
CREATE TABLE links (source, target, label, n, PRIMARY KEY (source, target, label, n)) WITHOUT ROWID;
"""
_BY_TARGET = "CREATE INDEX links_by_target ON links (target);"
_VERTICES = """
SELECT graph, substr(id, 4), '', label, '', '', class FROM nodes ORDER BY id
"""
_EDGES = """
SELECT a.graph, substr(source, 4), substr(target, 4), links.label, '', '', ''
FROM links CROSS JOIN nodes a ON a.id = source CROSS JOIN nodes b ON b.id = target
WHERE a.graph IS b.graph ORDER BY source, target, links.label
"""
_NEIGHBOURS = """
SELECT target FROM links WHERE source = :id UNION ALL SELECT source FROM links WHERE target = :id
"""
_WAITING_BYTES = 200  # for a node whose neighbours are still to be visited


def read_nodes(server: Server, context: ReadState) -> Iterator[Item]:
    components, graph_property = context.options.components, context.options.graph_property
    with staging.stage(_SCHEMA + _BY_TARGET * components, context) as stage:
        # A node that is changed meanwhile may come twice.
        nodes = _nodes(server, context)
        yield from stage.insert("INSERT OR REPLACE INTO nodes VALUES (?, ?, ?, ?)", nodes)
        yield from stage.insert("INSERT INTO links VALUES (?, ?, ?, ?)", _links(server, context))
        if components:
            yield from _name_components(stage.database, context)
        vertices, edges = stage.database.execute(_VERTICES), _edges(stage.database, context)
        if components or graph_property:
            yield from stage.group(vertices, edges, has_vertices=True)
        else:
            yield from _one_graph(vertices, edges, context)


def _one_graph(vertices: Iterable[Any], edges: Iterable[Any], context: ReadState) -> Iterator[Item]:
    """It may be larger than the memory."""
    graph, vertex = Assembler(context, VertexRule.DECLARED), None
    for _, vertex, _, label, *_ in vertices:
        graph.add_vertex(vertex, label)
        yield from graph.pauses()
    for _, source, target, label, *_ in edges:
        graph.add_edge(source, target, label)
        yield from graph.pauses()
    if vertex is not None:
        yield from graph.finish("", None, staging.TRAITS)


def label_of(value: Any, options: ReadOptions) -> str:
    """A vertex's label, from its node's labels or from the property that --vertex-label names."""
    return (text(value) if options.vertex_label else joined(value)) or MISSING_LABEL


def _key(element_id: str) -> str:
    """Element ids end in a number, so the shorter sort first."""
    return f"{len(element_id):03}{element_id}"


def _nodes(server: Server, context: ReadState) -> Iterator[tuple[Any, ...]]:
    options = context.options
    names = {
        "graph": options.graph_property,
        "label": options.vertex_label,
        "class": options.class_column,
    }
    taken = left_out = unlabelled = classed = 0
    for node, graph, label, category in server.rows(_NODES, **names):
        if options.graph_property and not text(graph):
            left_out += 1
            continue
        taken, classed = taken + 1, classed + bool(text(category))
        unlabelled += label in (None, "") if options.vertex_label else not label
        yield _key(node), text(graph) or None, label_of(label, options), text(category)

    for name, found in zip(names.values(), (taken, taken - unlabelled, classed), strict=True):
        if name and not found and (taken or left_out):
            raise _no_property("node", name, server, context)
    if left_out:
        context.note(
            f"node(s) have no {quoted(options.graph_property)} and were left out", left_out
        )
    if unlabelled and not options.ignores("vertex"):
        context.note("node(s) have no label and are labelled 0", unlabelled)


def _links(server: Server, context: ReadState) -> Iterator[tuple[Any, ...]]:
    name, count, unlabelled = context.options.edge_label, 0, 0
    for count, (source, target, label) in enumerate(server.rows(_RELATIONSHIPS, label=name), 1):
        unlabelled += not text(label)
        yield _key(source), _key(target), text(label) or MISSING_LABEL, count
    if name and unlabelled == count > 0:
        raise _no_property("relationship", name, server, context)
    if unlabelled:
        context.note(f"relationship(s) have no {quoted(name)} and are labelled 0", unlabelled)


def _no_property(kind: str, name: str, server: Server, context: ReadState) -> InputError:
    match = "(x) WHERE NOT x:Oofsg" if kind == "node" else "(a)-[x]->() WHERE NOT a:Oofsg"
    sample = f"MATCH {match} WITH x LIMIT 10000 UNWIND keys(x) AS key RETURN DISTINCT key LIMIT 20"
    there = ", ".join(sorted(quoted(key) for (key,) in server.rows(sample))) or "none"
    return InputError(
        f"{context.place}: no {kind} to be read has the property {quoted(name)}; "
        f"some that exist: {there}"
    )


def _edges(database: "Connection", context: ReadState) -> Iterator[Any]:
    (left_out,) = database.execute("SELECT count(*) FROM links").fetchone()
    for row in database.execute(_EDGES):
        left_out -= 1
        yield row
    if left_out:
        context.note("relationship(s) do not lie within one graph and were left out", left_out)


def _name_components(database: "Connection", context: ReadState) -> Iterator[Item]:
    """Name each component after its first node."""
    next_root = "SELECT id FROM nodes WHERE id > ? AND graph IS NULL ORDER BY id LIMIT 1"
    claim = "UPDATE nodes SET graph = substr(?, 4) WHERE id = ? AND graph IS NULL"
    root, visited = "", 0
    while found := database.execute(next_root, (root,)).fetchone():
        (root,) = found
        database.execute(claim, (root, root))
        waiting = [root]
        while waiting:
            for (neighbour,) in database.execute(_NEIGHBOURS, {"id": waiting.pop()}):
                if database.execute(claim, (root, neighbour)).rowcount:
                    waiting.append(neighbour)
                if len(waiting) * _WAITING_BYTES > context.limits.memory // 2:
                    raise too_large(context.place, f"the component of node {root[3:]}")
            visited += 1
            if visited % staging.stride() == 0:
                yield pause()
