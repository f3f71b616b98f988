"""`oofsg verify`: checks every block of a store, and tells the user how to recover from damage.

Damage to stored instances is only a warning, because a run can rebuild them.
"""

import shlex
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial

from oofsg.api.status import instance_blocks
from oofsg.base.errors import InputWarning, StoreError
from oofsg.base.units import plural
from oofsg.engine import pattern_blocks
from oofsg.engine.tiling import Tiling
from oofsg.mining.reuse import cached_counts
from oofsg.shards.collection import piece_of
from oofsg.spec.settings import Settings
from oofsg_storage.database import Database
from oofsg_storage.errors import DamagedBlockError
from oofsg_storage.schema import ImportRecord, RunRecord

_FAULTS_SHOWN = 5  # of each run or import

Check = Callable[[], object]


def verify(database: Database) -> int:
    """Returns the number of blocks."""
    catalog, findings = database.catalog, _Findings(database)
    try:
        imports, runs = list(catalog.imports.values()), dict(catalog.runs)
    except DamagedBlockError as error:
        raise DamagedBlockError(
            f"The list of imports and runs is damaged: {error}\n"
            "Restore the store from a copy, or add the graphs to a new one."
        ) from error
    for number, record in enumerate([*imports, *filter(None, [catalog.pending])], 1):
        findings.check_import(number, record, runs)
    for number, run in runs.items():
        findings.check_run(number, run)
    if findings.rebuildable:
        lost = plural(findings.rebuildable, "instance block")
        warnings.warn(f"{lost} damaged or gone; a run rebuilds those", InputWarning, stacklevel=1)
    if findings.damaged:
        lines = [f"{plural(findings.damaged, 'damaged block')}:", *findings.lines]
        raise DamagedBlockError("\n".join([*lines, *findings.way_out()]))
    return findings.checked


class _Findings:
    def __init__(self, database: Database) -> None:
        self._database = database
        self.checked = self.damaged = self.rebuildable = 0  # blocks
        self.lines: list[str] = []
        self._lost_imports: list[int] = []
        self._lost_runs: set[int] = set()
        self._runs_with_lost_caches: set[int] = set()

    def way_out(self) -> Iterator[str]:
        drop = f"  oofsg drop --store {shlex.quote(self._database.path)}"
        if self._lost_runs or self._lost_imports:
            again = "import those graphs and mine" if self._lost_imports else "mine"
            yield f"Restore the store from a copy, or run the following and then {again} again:"
        yield from (f"{drop} --run {number}" for number in sorted(self._lost_runs))
        # The last goes first, because later imports move up with each drop.
        yield from (f"{drop} --import {number}" for number in reversed(self._lost_imports))
        if self._runs_with_lost_caches - self._lost_runs:
            yield (
                "A damaged cache changes no result. The next run that would use it drops it and "
                "counts again, and `oofsg drop --run` removes it with its run."
            )

    def check_import(self, number: int, record: ImportRecord, runs: dict[int, RunRecord]) -> None:
        database = self._database
        faults = self._faults(database.damage_below(record), _shard_checks(database, record))
        if not faults:
            return
        name = f"import {number}" + " (unfinished)" * (record is database.catalog.pending)
        with suppress(StoreError):
            name += f", of {record.sources[0]}" * (record.sources[:1] not in ([], ["-"]))
        self._report(name, faults)
        self._lost_imports.append(number)
        self._lost_runs.update(at for at, run in runs.items() if _may_cover(run, number))

    def check_run(self, number: int, run: RunRecord) -> None:
        database, caches = self._database, []
        with suppress(StoreError):
            caches = list(cached_counts(run).values())
        faults = self._faults(database.damage_below(run, caches), _run_checks(run))
        if faults:
            self._report(f"run {number}", faults)
            self._lost_runs.add(number)
        self.checked += len(caches)
        if faults := [str(error) for cache in caches for error in database.damage_below(cache)]:
            self._report(f"run {number}, in its cache of counts", faults)
            self._runs_with_lost_caches.add(number)
        with suppress(StoreError):  # Damage to the records that list them is reported above.
            for block in instance_blocks(run):
                self.checked += 1
                try:
                    database.locate(block).verify()
                except DamagedBlockError:
                    self.rebuildable += 1

    def _faults(self, in_records: Iterable[StoreError], checks: Iterator[Check]) -> list[str]:
        """Each once. A damaged record may also keep `checks` from going on."""
        faults = list(map(str, in_records))
        try:
            for check in checks:
                self.checked += 1
                try:
                    check()
                except StoreError as error:
                    faults.append(str(error))
                self._database.trim()
        except StoreError as error:
            faults.append(str(error))
        return list(dict.fromkeys(faults))

    def _report(self, name: str, faults: list[str]) -> None:
        self.damaged += len(faults)
        more = ["..."] if len(faults) > _FAULTS_SHOWN else []
        self.lines += [f"  {name}: {fault}" for fault in faults[:_FAULTS_SHOWN] + more]


def _may_cover(run: RunRecord, number: int) -> bool:
    try:
        return run.imports >= number
    except StoreError:
        return True


def _shard_checks(database: Database, record: ImportRecord) -> Iterator[Check]:
    for number, shard in record.shards.items():
        yield piece_of(database, number, shard)[0].load


def _run_checks(run: RunRecord) -> Iterator[Check]:
    alphabet = Tiling(Settings(**run.settings), pattern_blocks.stored_census(run)).alphabet
    for level in run.levels.values():
        for block in level.blocks.values():
            yield partial(pattern_blocks.load, block, alphabet)
            yield from (part.read for part in (block.mask, block.supports) if part)
        for saved in level.candidates.values():
            yield from (part.read for part in (saved.plan, saved.tally) if part)
