"""Takes an import out of a store."""

from dataclasses import replace
from numbers import Integral

from oofsg.base.errors import StoreError, UsageError
from oofsg.ingest.numbering import first_ids
from oofsg.shards.meaning import Meaning
from oofsg_storage.database import Database


def drop_import(database: Database, number: int) -> int:
    """Returns how many graphs went. Later imports move up, as a run covers the first so many."""
    catalog, path = database.catalog, database.path
    imports = list(catalog.imports.values())
    if not isinstance(number, Integral) or isinstance(number, bool):
        raise UsageError(f"An import's id is a whole number, not {number!r}.")
    if not 1 <= number <= len(imports):
        raise StoreError(f"{path} has no import {number}. `oofsg status` lists them.")
    if runs := [str(at) for at, run in catalog.runs.items() if run.imports >= number]:
        raise StoreError(
            f"{path}: the graphs of import {number} are counted in "
            f"{'run' if len(runs) == 1 else 'runs'} {', '.join(runs)}. "
            "Free each first with `oofsg drop --run ID`."
        )
    # Formats 1 and 2 did not keep an import's first id, and its place will no longer tell it.
    records = [*imports, *filter(None, [catalog.pending])]
    for record, first in zip(records, first_ids(database, records), strict=False):
        replace(Meaning.of(record), first_id=first).store_in(record)
    catalog.dropped_imports += 1
    for record in imports[number:]:
        record.edition = catalog.dropped_imports
    graphs: int = imports.pop(number - 1).graphs
    catalog.imports.clear()
    catalog.imports.update(dict(enumerate(imports)))
    database.pack()
    return graphs
