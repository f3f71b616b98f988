"""Describes a store's imports, runs and disk use as plain data, for `oofsg status` and `Store`."""

import dataclasses
import os
from collections.abc import Iterator
from typing import Any

from oofsg.engine import pattern_blocks
from oofsg.results.shown import shown_settings
from oofsg.results.significance import must_be_mined_again
from oofsg.shards.collection import Collection
from oofsg_storage.blocks import BlobBlock
from oofsg_storage.database import FORMAT_VERSION, Database, writer_of
from oofsg_storage.schema import RunRecord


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
    for run, record in zip(runs, catalog.runs.values(), strict=True):
        covered = collection
        if record.imports != collection.imports:
            covered = Collection.of(database, record.imports)
        run["must_be_mined_again"] = must_be_mined_again(record, covered)
    files = (
        database.locate(each) for run in catalog.runs.values() for each in instance_blocks(run)
    )
    instances = sum(file.size for file in files if os.path.exists(file.path))  # some are used up
    return {
        "path": database.path,
        "format_version": FORMAT_VERSION,
        "writer": writer_of(database.path),
        "graphs": collection.graphs,
        "shards": len(collection.shards),
        "classes": collection.classes,
        "has_values": collection.measured,
        "imports": imports,
        "unfinished_import": pending,
        "runs": runs,
        "disk": {
            "total": database.disk_use(),
            "graphs": sum(shard.stored_bytes for shard in collection.shards),
            "instances": instances,
        },
    }


def _run_status(number: int, record: RunRecord, imports: list[dict[str, Any]]) -> dict[str, Any]:
    levels = [pattern_blocks.summary(level) for level in record.levels.values() if level.finished]
    return {
        "id": number,
        "finished": record.finished,
        "imports": record.imports,
        "graphs": sum(each["graphs"] for each in imports[: record.imports]),
        "patterns": sum(level.patterns for level in levels),
        "settings": shown_settings(record),
        "levels": [dataclasses.asdict(level) for level in levels],
    }


def instance_blocks(record: RunRecord) -> Iterator[BlobBlock]:
    for level in record.levels.values():
        yield from level.instances.values()
