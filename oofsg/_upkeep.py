"""Looking after a store: what it holds, whether it is whole, and freeing runs."""

import dataclasses
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from oofsg._errors import InputWarning, StoreError
from oofsg._run import shown_settings
from oofsg._units import plural
from oofsg.engine import blocks
from oofsg.engine.census import stored_census
from oofsg.engine.collection import Collection
from oofsg.engine.scope import Scope, Search
from oofsg.engine.settings import Settings
from oofsg_storage.blocks import BlobBlock
from oofsg_storage.database import FORMAT_VERSION, Database, writer_of
from oofsg_storage.errors import DamagedBlockError
from oofsg_storage.schema import RunRecord

_FAULTS_SHOWN = 20


def status(database: Database) -> dict[str, Any]:
    catalog, collection = database.catalog, Collection.of(database)
    imports = [
        {"sources": record.sources, "graphs": record.graphs} for record in catalog.imports.values()
    ]
    pending = catalog.pending and {
        "sources": catalog.pending.sources,
        "graphs": catalog.pending.graphs,
    }
    runs = [_run_status(number, record, imports) for number, record in catalog.runs.items()]
    instances = sum(block.size for run in catalog.runs.values() for block in _instances(run))
    return {
        "path": database.path,
        "format_version": FORMAT_VERSION,
        "writer": writer_of(database.path),
        "graphs": collection.graphs,
        "shards": len(collection.shards),
        "classes": collection.classes,
        "imports": imports,
        "unfinished_import": pending,
        "runs": runs,
        "disk": {
            "total": database.disk_use(),
            "graphs": sum(shard.file.size for shard in collection.shards),
            "instances": instances,
        },
    }


def _run_status(number: int, record: RunRecord, imports: list[dict[str, Any]]) -> dict[str, Any]:
    levels = [blocks.summary(level) for level in record.levels.values() if level.finished]
    return {
        "id": number,
        "finished": record.finished,
        "imports": record.imports,
        "graphs": sum(each["graphs"] for each in imports[: record.imports]),
        "patterns": sum(level.patterns for level in levels),
        "settings": shown_settings(Settings(**record.settings)),
        "levels": [dataclasses.asdict(level) for level in levels],
    }


def _instances(record: RunRecord) -> Iterator[BlobBlock]:
    for level in record.levels.values():
        yield from level.instances.values()


def verify(database: Database) -> int:
    checked, faults, rebuildable = 0, [], 0
    for name, check in _durable_checks(database):
        checked += 1
        try:
            check()
        except StoreError as error:
            faults.append(f"{name}: {error}")
        database.trim()
    for record in database.catalog.runs.values():
        for block in _instances(record):
            checked += 1
            try:
                database.locate(block).verify()
            except DamagedBlockError:
                rebuildable += 1
    if rebuildable:
        message = f"{plural(rebuildable, 'instance block')} damaged or gone; a run rebuilds those"
        warnings.warn(message, InputWarning, stacklevel=1)
    if faults:
        more = ["..."] if len(faults) > _FAULTS_SHOWN else []
        lines = [f"{plural(len(faults), 'damaged block')}:", *faults[:_FAULTS_SHOWN], *more]
        raise DamagedBlockError("\n  ".join(lines))
    return checked


def _durable_checks(database: Database) -> Iterator[tuple[str, Callable[[], object]]]:
    catalog = database.catalog
    for shard in Collection.of(database).shards:
        yield f"shard {shard.number}", shard.load
    for number, record in catalog.pending.shards.items() if catalog.pending else ():
        yield f"shard {number} of the unfinished import", database.locate(record.block).verify
    for number, run in catalog.runs.items():
        alphabet = Search(Scope(Settings(**run.settings).mode), stored_census(run)).alphabet
        passing = [run.forecast.plan, run.forecast.tally] if run.forecast else []
        passing += [run.census_progress["counts"]] if run.census_progress else []
        yield from ((f"run {number}", part.read) for part in passing if part)
        for level in run.levels.values():
            name = f"run {number}, level {level.edges}"
            for block in level.blocks.values():
                yield name, partial(blocks.load, block, alphabet)
                yield from ((name, part.read) for part in (block.mask, block.supports) if part)
            for saved in level.candidates.values():
                yield from ((name, part.read) for part in (saved.plan, saved.tally) if part)


def drop(database: Database, run: int) -> None:
    record = database.catalog.runs.pop(run, None) if 0 < run < 2**31 else None
    if record is None:
        raise StoreError(f"{database.path} has no run {run}. `oofsg status` lists its runs.")
    database.pack()
