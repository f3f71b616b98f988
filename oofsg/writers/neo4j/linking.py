"""Links exported patterns to the nodes that their graphs were read from."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator
from itertools import islice
from typing import TYPE_CHECKING

from oofsg.base.errors import InputWarning, UsageError
from oofsg.readers.core.options import ReadOptions
from oofsg.readers.neo4j.nodes import label_of
from oofsg.writers.common import chunks
from oofsg.writers.neo4j import loading, statements

if TYPE_CHECKING:
    from oofsg.readers.neo4j.server import Server
    from oofsg.results.view import RunView

_ELEMENT_ID = re.compile(r"\d+:[0-9a-f-]{36}:\d+")
_COLLECTIONS = {"graph_property", "components", "query"}

_Link = tuple[int, int, str, str]  # a pattern, a position, its label, and a vertex id


class Linker:
    def __init__(self, run: RunView, server: Server) -> None:
        self._run, self._server = run, server
        self._imports = run.options_of_imports()

    def applies(self) -> bool:
        """Graphs from elsewhere have only their OOFSG_OCCURS_IN, and one large graph has none."""
        if self._run.measure.counts_graphs and any(_COLLECTIONS & set(i) for i in self._imports):
            return True
        first = list(islice(self._links(), loading.ROWS_AT_ONCE))
        if self._run.measure.counts_graphs:
            return any(_ELEMENT_ID.fullmatch(vertex) for *_, vertex in first)
        if first and not self._unchanged(first):
            raise UsageError(
                "--where links patterns to the nodes that they were mined from, and this database "
                "does not hold those. Leave it out; `oofsg match` lists each position's vertices."
            )
        return True

    def link(self, loader: loading.Loader) -> None:
        self._run.release_memory()
        missed = 0
        for links in chunks(self._links(), loading.ROWS_AT_ONCE):
            found = self._unchanged(links)
            missed += len(links) - len(found)
            for pattern, position, _, node in found:
                loader.add(statements.IMAGES, (pattern, position, node))
        if missed:
            message = (
                f"{missed:,} link(s) were left out: their vertices were not read from this "
                "database as whole nodes, or those were deleted or relabelled since"
            )
            warnings.warn(message, InputWarning, stacklevel=1)

    def _links(self) -> Iterator[_Link]:
        for pattern in self._run:
            if not self._run.kind.has_images:
                images = (image for _, ids in pattern.embeddings() for image in enumerate(ids))
            else:
                images = ((position, vertex) for position, _, vertex in pattern.images())
            labels = pattern.vertex_labels
            yield from ((pattern.id, at, labels[at], vertex) for at, vertex in images)

    def _unchanged(self, links: list[_Link]) -> list[_Link]:
        """Neo4j gives a deleted node's id to a new one, so labels are compared if they can be."""
        ids = list(filter(_ELEMENT_ID.fullmatch, {vertex for *_, vertex in links}))
        found: set[tuple[str, str | None]] = set()
        for options in (ReadOptions(**given) for given in self._imports):
            any_label = options.query is not None or options.ignores("vertex")
            for node, value in self._server.rows(
                statements.OWN_NODES, ids=ids, label=options.vertex_label
            ):
                found.add((node, None if any_label else label_of(value, options)))
        return [link for link in links if {(link[3], link[2]), (link[3], None)} & found]
