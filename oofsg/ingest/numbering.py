"""Numbers the graphs that have no name, so that no two imports of a store give out the same id."""

from collections.abc import Iterable

from oofsg import _kernel
from oofsg.shards.meaning import Meaning
from oofsg_storage.database import Database
from oofsg_storage.schema import ImportRecord


def first_ids(database: Database, records: Iterable[ImportRecord]) -> list[int]:
    """The first id of each of a store's imports in turn, and then that of the next import."""
    firsts, free, graphs_before = [], 0, 0
    for record in records:
        first = Meaning.of(record).first_id
        if first is None:
            first = max(graphs_before, _counted_from(database, record))
        firsts.append(first)
        free = max(free, first + record.graphs + record.skipped)  # A skipped graph has an id too.
        graphs_before += record.graphs
    return [*firsts, free]


def is_number(name: str) -> bool:
    return name.isdecimal() and len(name) < 19  # The kernel counts in 63 bits.


def _counted_from(database: Database, record: ImportRecord) -> int:
    """The number from which the names in the first shard count up, or 0 if they do not.

    Formats 1 and 2 numbered an import from the count of the graphs before it. If some of those
    have been dropped since, only the names still show that count.
    """
    if not record.shards:
        return 0
    shard = record.shards[record.shards.minKey()]
    data = database.locate(shard.block).read()
    names = (
        [_kernel.VertexBlock(data).graph()[0]] if shard.by_vertex else _kernel.Shard(data).names()
    )
    starts = {int(name) - at for at, name in enumerate(names) if is_number(name)}
    return starts.pop() if len(starts) == 1 else 0
