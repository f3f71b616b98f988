"""Keeps fetched rows on disk, sorted, and passes them on as tables to be grouped into graphs.

Cypher promises no order without ORDER BY, and with it the server sorts in its own memory.
Sorting here makes equal data give equal batches.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from typing import TYPE_CHECKING, Any

from oofsg.base.graph import Traits
from oofsg.readers.core import batching
from oofsg.readers.core.assembly import pause
from oofsg.readers.core.delimited import Header
from oofsg.readers.core.plugin import Item, ReadState
from oofsg.readers.core.scratch_database import scratch_database
from oofsg.readers.tables import table_graphs
from oofsg.readers.tables.table_columns import Columns
from oofsg.readers.tables.table_sources import Table

if TYPE_CHECKING:
    from sqlite3 import Connection

TRAITS = Traits(directed=None)  # every relationship has a direction, meant or not

_HEADINGS = ["graph", "source", "target", "label", "source_label", "target_label", "class"]
_EDGES = Columns(0, 1, 2, 3, 4, 5, 6)
_VERTICES = Columns(0, 1, None, 3, None, None, 6)


class Stage:
    def __init__(self, database: "Connection", context: ReadState) -> None:
        self.database = database
        self._place = context.place
        self._rows = table_graphs.Rows(database, context)

    def insert(self, statement: str, rows: Iterator[tuple[Any, ...]]) -> Iterator[Item]:
        while self.database.executemany(statement, islice(rows, stride())).rowcount > 0:
            yield pause()

    def group(
        self, vertices: Iterable[Any], edges: Iterable[Any], *, has_vertices: bool
    ) -> Iterator[Item]:
        """Both have the columns of `_HEADINGS`, with "" for what is not known."""
        yield from self._rows.load(self._table(vertices), _VERTICES)
        yield from self._rows.load(self._table(edges), _EDGES)
        yield TRAITS
        yield from self._rows.graphs(has_vertices=has_vertices)

    def _table(self, rows: Iterable[Any]) -> Table:
        header = Header(_HEADINGS, self._place)
        return Table(
            f"{self._place}, sorted row ", header, lambda *_: enumerate(map(list, rows), 1)
        )


@contextmanager
def stage(schema: str, context: ReadState) -> Iterator[Stage]:
    schema += table_graphs.SCHEMA
    with scratch_database(context.limits.scratch, schema, context.place) as database:
        yield Stage(database, context)


def stride() -> int:
    """Rows between two pauses."""
    return batching.SHARD_ROWS // 10 + 1


def text(value: object) -> str:
    return "" if value is None else str(value)


def joined(labels: Iterable[str]) -> str:
    """Several labels on one node make one label, whatever their order."""
    return ":".join(sorted(labels))
