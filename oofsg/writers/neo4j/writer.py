"""Exports a store's graphs, or a finished run, to a Neo4j database.

The export takes many transactions and is marked complete only in the last. An export that was
interrupted is completed by running it again.
"""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterable
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from oofsg.base.errors import Error, UsageError
from oofsg.readers.neo4j.server import Address, Server, connect, load_driver
from oofsg.spec.settings import Settings
from oofsg.writers.neo4j import statements
from oofsg.writers.neo4j.linking import Linker
from oofsg.writers.neo4j.loading import Loader

if TYPE_CHECKING:
    from oofsg.base.graph import Graph, Traits
    from oofsg.results.view import PatternView, RunView

_AFTER_LOSS = "The export is unfinished; run it again to complete it."


def load_libraries(memory: int) -> None:
    load_driver(memory)


def check_target(uri: str) -> None:
    with connect(Address.parse(uri), Error, _AFTER_LOSS) as server:
        server.explain("RETURN 1")  # finds a database that does not exist


def write_graphs(graphs: Iterable[Graph], traits: Traits, uri: str, store: str | None) -> None:
    """`store` is the id of the store that holds the graphs, by which a repeat is recognised."""
    if store is None:
        raise UsageError("Only a store's graphs can go to Neo4j. Import them, then export.")
    order = (
        statements.BEGIN_STORE,
        statements.GRAPHS,
        statements.VERTICES,
        statements.EDGES,
        statements.END_STORE,
    )
    with connect(Address.parse(uri), Error, _AFTER_LOSS) as server:
        _prepare(server)
        loader = Loader(server, order, store=store)
        loader.add(statements.BEGIN_STORE, None)
        index = -1
        for index, graph in enumerate(graphs):
            _add_graph(loader, index, graph)
            for at, vertex in enumerate(zip(graph.vertex_ids, graph.vertex_labels, strict=True)):
                loader.add(statements.VERTICES, (index, at, *vertex), sum(map(len, vertex)))
            for at, edge in enumerate(graph.edges):
                loader.add(statements.EDGES, (index, at, *edge), len(edge[2]))
        loader.add(statements.END_STORE, {**traits.described(), "graphs": index + 1})
        loader.flush()


def write_run(run: RunView, uri: str, where: bool) -> None:
    """The graphs of a support are always written. `where` adds links to the user's own nodes."""
    if not run.finished:
        raise UsageError(
            f"Run {run.id} is unfinished, and its patterns may still change. "
            "Finish it with `oofsg resume`, or export it to a file."
        )
    order = (
        statements.BEGIN_RUN,
        statements.GRAPHS,
        statements.PATTERNS,
        statements.PARENTS,
        statements.OCCURRENCES,
        statements.IMAGES,
        statements.END_RUN,
    )
    with connect(Address.parse(uri), Error, _AFTER_LOSS) as server:
        linker = Linker(run, server)
        linked = where and linker.applies()
        run.release_memory()
        _prepare(server)
        loader = Loader(server, order, store=run.exported_id, run=run.id)
        loader.add(statements.BEGIN_RUN, _run_properties(run, server))
        for index, graph in enumerate(run.graphs() if run.measure.counts_graphs else ()):
            _add_graph(loader, index, graph)
        for pattern in run:
            size = 4 * len(pattern.code) + 10 * len(run.classes)
            loader.add(statements.PATTERNS, _pattern_properties(pattern), size)
            if pattern.parent_id is not None:
                loader.add(statements.PARENTS, (pattern.id, pattern.parent_id))
        for row in run.occurrences_by_graph() if run.measure.counts_graphs else ():
            loader.add(statements.OCCURRENCES, row)
        if linked:
            linker.link(loader)
        loader.add(statements.END_RUN, True)
        loader.flush()


def _prepare(server: Server) -> None:
    for statement in statements.SCHEMA:  # these cannot share a transaction with data
        server.write([(statement, {})])


def _add_graph(loader: Loader, index: int, graph: Graph) -> None:
    contents = json.dumps(
        [graph.name, graph.graph_class, graph.vertex_ids, graph.vertex_labels, graph.edges]
    )
    properties = {
        "name": graph.name,
        "class": graph.graph_class,
        "vertices": len(graph.vertex_labels),
        "edges": len(graph.edges),
        "characters": len(contents),
        "digest": hashlib.blake2b(contents.encode(), digest_size=8).hexdigest(),
    }
    loader.add(statements.GRAPHS, (index, properties), len(graph.name + (graph.graph_class or "")))


def _settings_text(run: RunView, server: Server) -> str:
    """An export by an earlier version lacks the newer settings, which is no conflict."""
    text = json.dumps(run.settings, sort_keys=True)
    rows = list(server.rows(statements.EARLIER_SETTINGS, store=run.exported_id, run=run.id))
    defaults = {name: value for name, value in asdict(Settings(1)).items() if name in run.settings}
    for (earlier,) in rows:
        if defaults | json.loads(earlier or "{}") == json.loads(text):
            return str(earlier)
    return text


def _run_properties(run: RunView, server: Server) -> dict[str, Any]:
    return {
        "settings": _settings_text(run, server),
        "measure": run.measure.name,
        "min_support": run.min_support,
        "directed": run.directed,
        "linear": run.linear,
        "graphs": run.graph_count,
        "patterns": len(run),
        "classes": list(run.classes) or None,
    }


def _pattern_properties(pattern: PatternView) -> dict[str, Any]:
    odds = pattern.odds
    return {
        "id": pattern.id,
        "support": pattern.support if pattern.support < 2**63 else str(pattern.support),
        "code": pattern.code,
        "key": pattern.key,
        "vertex_labels": pattern.vertex_labels,
        "edge_sources": [edge[0] for edge in pattern.edges],
        "edge_targets": [edge[1] for edge in pattern.edges],
        "edge_labels": [edge[2] for edge in pattern.edges],
        "class_supports": list(pattern.class_supports.values()) or None,
        "p_value": pattern.p_value,
        "p_adjusted": pattern.p_adjusted,
        "odds_ratio": odds and odds.ratio,
        "odds_low": odds and odds.low,
        "odds_high": odds and odds.high,
        "odds_class": odds and odds.class_name,
        "mean_with": pattern.means[0],
        "mean_without": pattern.means[1],
        "cover_rank": pattern.cover[0],
        "graphs_added": pattern.cover[1],
        "approximate": pattern.run.settings.approximate or None,
        **(pattern.chance._asdict() if pattern.chance else {}),
    }
