"""Checks that every block of a store is whole."""

import warnings
from collections.abc import Callable, Iterator
from functools import partial

from oofsg.api.status import instance_blocks
from oofsg.base.errors import InputWarning, StoreError
from oofsg.base.units import plural
from oofsg.engine import pattern_blocks
from oofsg.engine.tiling import Tiling
from oofsg.shards.collection import Collection
from oofsg.spec.settings import Settings
from oofsg_storage.database import Database
from oofsg_storage.errors import DamagedBlockError

_FAULTS_SHOWN = 20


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
        for block in instance_blocks(record):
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
    for piece in Collection.of(database).pieces:
        yield f"shard {piece.number}", piece.load
    for number, record in catalog.pending.shards.items() if catalog.pending else ():
        yield f"shard {number} of the unfinished import", database.locate(record.block).verify
    for number, run in catalog.runs.items():
        alphabet = Tiling(Settings(**run.settings), pattern_blocks.stored_census(run)).alphabet
        counts = [each["counts"] for each in (run.census_progress, run.whole_census) if each]
        for saved in filter(None, (run.forecast, run.counted)):
            counts += saved.plan, saved.tally
        yield from ((f"run {number}", part.read) for part in counts if part)
        for level in run.levels.values():
            name = f"run {number}, level {level.edges}"
            for block in level.blocks.values():
                yield name, partial(pattern_blocks.load, block, alphabet)
                yield from ((name, part.read) for part in (block.mask, block.supports) if part)
            for saved in level.candidates.values():
                yield from ((name, part.read) for part in (saved.plan, saved.tally) if part)
