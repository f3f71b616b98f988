"""Compares an input with the imports that a store already holds.

A graph that is imported twice counts twice in every support. So an unchanged file that the store
holds is refused, a repeated import is recognised by its shards, and a path that an earlier import
also read gets a warning.
"""

import dataclasses
import os
import warnings
from collections.abc import Iterable, Iterator

import xxhash

from oofsg import _kernel
from oofsg.base.errors import InputWarning, StoreError
from oofsg.base.graph import Batch, Graph, unpack
from oofsg.ingest.input import Input
from oofsg.ingest.numbering import first_ids, is_number
from oofsg.readers.core.plugin import printable
from oofsg.shards.meaning import Meaning
from oofsg_storage.database import Database
from oofsg_storage.schema import ImportRecord, ShardRecord


def refuse_files_held(database: Database, source: Input) -> None:
    for record in database.catalog.imports.values():
        for path, stamp in source.stamps.items():
            if record.stamps.get(path) == stamp:
                raise StoreError(
                    f"{database.path} holds {printable(path)} already, and its graphs would count "
                    "twice. Leave it out, or import a copy if that is what you want."
                )


def warn_of_overlap(database: Database, source: Input) -> None:
    """A file that has changed may hold new graphs alone, or the old ones too."""
    earlier = {path for record in database.catalog.imports.values() for path in record.stamps}
    around = {folder for path in earlier for folder in _with_folders(path)}
    for path in source.stamps:
        if path in around or not earlier.isdisjoint(_with_folders(path)):
            message = (
                f"an earlier import also read from {printable(path)}; "
                "any graph that both found there now counts twice"
            )
            warnings.warn(message, InputWarning, stacklevel=1)


def is_repeat(database: Database, number: int, record: ImportRecord) -> bool:
    """Whether `record`, which would be the next import, has the graphs of import `number`."""
    imports = database.catalog.imports
    earlier = imports[number]
    if (earlier.traits, _sizes(earlier)) != (record.traits, _sizes(record)):
        return False
    firsts = first_ids(database, [*imports.values(), record])
    shift = firsts[len(imports)] - firsts[number]
    return all(
        old.block.checksum == new.block.checksum
        or _is_renumbered_piece(database, old, database.locate(new.block).read(), shift)
        for old, new in zip(earlier.shards.values(), record.shards.values(), strict=True)
    )


def holds_only(database: Database, batches: Iterable[Batch]) -> bool:
    """Whether the store holds these graphs and no others. Their ids are to count from 0."""
    stored = _pieces(database)
    for batch in (batch for batch in batches if not batch.is_empty):
        if (piece := next(stored, None)) is None:
            return False
        record, shard, shift = piece
        data = batch.stored()
        if shard.block.checksum != xxhash.xxh3_64_intdigest(data):
            alike = (shard.graphs, shard.by_vertex) == (batch.graphs, batch.block is not None)
            if not (shift and alike and _is_renumbered_piece(database, shard, data, shift)):
                return False
        overridden = Meaning.of(record).chose_direction
        if not overridden and batch.traits.described() not in record.traits:
            return False
    return next(stored, None) is None


def _pieces(database: Database) -> Iterator[tuple[ImportRecord, ShardRecord, int]]:
    """Each stored piece, with the shift in its graphs' ids if all imports were read as one."""
    records, position = list(database.catalog.imports.values()), 0
    for record, first in zip(records, first_ids(database, records), strict=False):
        yield from ((record, shard, position - first) for shard in record.shards.values())
        position += record.graphs + record.skipped


def _with_folders(path: str) -> Iterator[str]:
    while path != os.path.dirname(path):
        yield path
        path = os.path.dirname(path)


def _sizes(record: ImportRecord) -> list[tuple[int, int, bool]]:
    return [(shard.graphs, shard.rows, shard.by_vertex) for shard in record.shards.values()]


def _is_renumbered_piece(database: Database, old: ShardRecord, new: bytes, shift: int) -> bool:
    compare = _is_renumbered_block if old.by_vertex else _is_renumbered_shard
    return compare(database.locate(old.block).read(), new, shift)


def _is_renumbered_shard(old: bytes, new: bytes, shift: int) -> bool:
    pairs = zip(unpack(old), unpack(new), strict=True)
    return all(_is_renumbered(one, other, shift) for one, other in pairs)


def _is_renumbered_block(old: bytes, new: bytes, shift: int) -> bool:
    block = _kernel.VertexBlock(new)
    (name, graph_class), (new_name, new_class) = _kernel.VertexBlock(old).graph(), block.graph()
    titles = Graph(name, (), (), (), graph_class), Graph(new_name, (), (), (), new_class)
    return _is_renumbered(*titles, shift) and (
        _kernel.with_name_and_class(block, name, graph_class) == old
    )


def _is_renumbered(old: Graph, new: Graph, shift: int) -> bool:
    """A graph without a name is named by its place in the store."""
    names = old.name, str(int(old.name) + shift) if is_number(old.name) else old.name
    return new.name in names and dataclasses.replace(new, name=old.name) == old
