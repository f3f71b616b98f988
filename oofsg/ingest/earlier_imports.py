"""Compares an input with what a store holds, since graphs that are in twice count twice."""

import dataclasses
import os
import warnings
from collections.abc import Iterable, Iterator

import xxhash

from oofsg import _kernel
from oofsg.base.errors import InputError, InputWarning, StoreError
from oofsg.base.graph import Batch, Graph, unpack
from oofsg.ingest.input import Input
from oofsg.readers.core.plugin import printable
from oofsg.shards.collection import gives_values
from oofsg_storage.database import Database
from oofsg_storage.schema import ImportRecord


def refuse_files_held(database: Database, source: Input) -> None:
    for record in database.catalog.imports.values():
        for path, stamp in source.stamps.items():
            if record.stamps.get(path) == stamp:
                raise StoreError(
                    f"{database.path} holds {printable(path)} already, and its graphs would count "
                    "twice. Leave it out, or import a copy if that is what you want."
                )


def refuse_values_with_classes(database: Database, record: ImportRecord) -> None:
    records = [*database.catalog.imports.values(), record]
    has_classes = any(each.classes != {} for each in records)
    if has_classes and any(gives_values(each.options) for each in records):
        raise InputError(
            f"{database.path} would hold both graphs with classes and graphs with values, which "
            "no test can compare. Read this input as the earlier ones were, or use another store."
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
    shift = sum(later.graphs for later in imports.values(number))
    return all(
        old.block.checksum == new.block.checksum
        or (_is_renumbered_block if old.by_vertex else _is_renumbered_shard)(
            database.locate(old.block).read(), database.locate(new.block).read(), shift
        )
        for old, new in zip(earlier.shards.values(), record.shards.values(), strict=True)
    )


def holds_only(database: Database, batches: Iterable[Batch]) -> bool:
    """Whether the store holds these graphs and no others."""
    stored = (
        (record, shard)
        for record in database.catalog.imports.values()
        for shard in record.shards.values()
    )
    for batch in (batch for batch in batches if not batch.is_empty):
        record, shard = next(stored, (None, None))
        checksum = xxhash.xxh3_64_intdigest(batch.stored())
        if not (record and shard and shard.block.checksum == checksum):
            return False
        overridden = record.options["linear"] or record.options["directed"] is not None
        if not overridden and dataclasses.asdict(batch.traits) not in record.traits:
            return False
    return next(stored, None) is None


def _with_folders(path: str) -> Iterator[str]:
    while path != os.path.dirname(path):
        yield path
        path = os.path.dirname(path)


def _sizes(record: ImportRecord) -> list[tuple[int, int, bool]]:
    return [(shard.graphs, shard.rows, shard.by_vertex) for shard in record.shards.values()]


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
    numbered = old.name.isdecimal() and len(old.name) < 20
    names = old.name, str(int(old.name) + shift) if numbered else old.name
    return new.name in names and dataclasses.replace(new, name=old.name) == old
