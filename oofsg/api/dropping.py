"""Removes a run or an import from a store, and gives its space back.

Dropping is how a user recovers from a full disk or a damaged block, so it must work in both cases.
An import can be dropped only if no run covers its graphs.
"""

import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from numbers import Integral

from oofsg.api.status import instance_blocks
from oofsg.base.errors import InputWarning, StoreError, UsageError
from oofsg.ingest import sorting_folder
from oofsg.ingest.numbering import first_ids
from oofsg.shards.meaning import Meaning
from oofsg_storage.database import Database
from oofsg_storage.errors import DamagedBlockError, DiskFullError
from oofsg_storage.schema import ImportRecord


def drop_run(database: Database, number: int) -> None:
    _remove(database, lambda: database.catalog.runs.pop(number))


def drop_import(database: Database, number: int) -> int:
    """Returns how many graphs went, or 0 if damage hides that. An unfinished import comes last."""
    catalog, path = database.catalog, database.path
    imports = list(catalog.imports.values())
    records = [*imports, *filter(None, [catalog.pending])]
    if not isinstance(number, Integral) or isinstance(number, bool):
        raise UsageError(f"An import's id is a whole number, not {number!r}.")
    if not 1 <= number <= len(records):
        raise StoreError(f"{path} has no import {number}. `oofsg status` lists them.")
    if runs := [str(at) for at, run in catalog.runs.items() if run.imports >= number]:
        raise StoreError(
            f"{path}: the graphs of import {number} are counted in "
            f"{'run' if len(runs) == 1 else 'runs'} {', '.join(runs)}. "
            "Free each first with `oofsg drop --run ID`."
        )
    graphs = 0
    with suppress(DamagedBlockError):
        graphs = records[number - 1].graphs
    if number <= len(imports):
        _remove(database, lambda: _close_gap(database, records, number))
    else:
        sorting_folder.remove(database)
        _remove(database, lambda: _forget_unfinished(database))
    return graphs


def _close_gap(database: Database, records: list[ImportRecord], number: int) -> None:
    """Later imports move up, as a run covers the first so many."""
    catalog, imports = database.catalog, list(database.catalog.imports.values())
    # Formats 1 and 2 did not keep an import's first id, and its place will no longer tell it.
    whole = [record for record in records if _tells_its_first_id(database, record)]
    for record, first in zip(whole, first_ids(database, whole), strict=False):
        if Meaning.of(record).first_id != first:
            replace(Meaning.of(record), first_id=first).store_in(record)
    catalog.dropped_imports += 1
    for record in imports[number:]:
        with suppress(DamagedBlockError):
            record.edition = catalog.dropped_imports
    del imports[number - 1]
    catalog.imports.clear()
    catalog.imports.update(dict(enumerate(imports)))


def _tells_its_first_id(database: Database, record: ImportRecord) -> bool:
    try:
        first_ids(database, [record])
    except DamagedBlockError:
        return False
    return True


def _forget_unfinished(database: Database) -> None:
    database.catalog.pending = database.catalog.request = None


def _remove(database: Database, change: Callable[[], object]) -> None:
    try:
        change()
        database.commit_removal()
    except DiskFullError:  # The commit failed, and so the change is undone.
        _discard_instances(database)
        change()
        database.commit_removal()
    if not database.free_removed():
        message = "the space comes back once the damage that `oofsg verify` names is dropped too"
        warnings.warn(message, InputWarning, stacklevel=1)


def _discard_instances(database: Database) -> None:
    """Their files can go without a commit, since a run rebuilds those that it misses."""
    for record in database.catalog.runs.values():
        with suppress(DamagedBlockError):
            for block in instance_blocks(record):
                database.discard(block, derived=True)
