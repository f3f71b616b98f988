"""`OpenStore` holds a store's database, and imports, mines, resumes and drops in it.

The public `Store` and the commands are thin layers over this class. If work fails, its uncommitted
changes are aborted, so the store stays as it was at the last commit.
"""

import os
import warnings
import weakref
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, Self

from oofsg.api import adjusting, cautions, dropping, queries, resolving, status, taxonomies
from oofsg.base import machine
from oofsg.base.errors import InputError, InputWarning, Stopped, StoreError, UsageError
from oofsg.base.units import parse_path, parse_run
from oofsg.execution.budget import READING, Budget
from oofsg.execution.clock import Clock
from oofsg.execution.cluster.connecting import connected
from oofsg.execution.guard import MemoryGuard
from oofsg.ingest.importing import Importer
from oofsg.ingest.input import Input
from oofsg.mining import runs
from oofsg.progress.events import Progress
from oofsg.readers.core.options import ReadLimits
from oofsg.results.stored_run import StoredRun
from oofsg.shards.collection import Collection
from oofsg.shards.meaning import Meaning, labelling_of
from oofsg.spec.request import Request, Resources
from oofsg.spec.settings import Settings
from oofsg_storage.database import Database

Check = Callable[[Collection, Settings], None]
"""Lets a caller refuse a run that the graphs do not suit, before it starts."""


class OpenStore:
    def __init__(self, path: object, resources: Resources, *, writable: bool) -> None:
        self.budget = Budget(resources.threads, resources.memory, resources.disk)
        self._database: Database | None = None
        database = self._open(parse_path(path), writable=writable)
        self.path = database.path
        self.id: str = database.catalog.uuid
        self.progress = Progress()
        self.removal: weakref.finalize[Any, Any] | None = None  # of a temporary store
        self.may_grow = True  # whether a later run over more graphs could use a run's counts
        self.begun: int | None = None  # the run that was last worked on
        self.importing: tuple[str | None, object] | None = None  # the last input, and its request
        # A script that is run again meets its own imports here, each once.
        self._unclaimed = list(database.catalog.imports)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        """Let another writer in. Reading opens the store again."""
        if self._database is not None:
            self._closer.detach()
            self._database.close()
            self._database = None

    def add(self, source: Input, clock: Clock, cluster: object = None) -> int:
        """How many graphs were added: none if the store held this input when it was opened."""
        with self._writing() as database:
            with self._importer(database, source, None, clock, cluster) as importer:
                number, is_new = importer.add(source, self._unclaimed)
            if is_new:
                return int(database.catalog.imports[number].graphs)
            database.abort()  # a run that waits for an unfinished import goes on waiting
        self._unclaimed = [other for other in self._unclaimed if other != number]
        warnings.warn("the store holds this input already; nothing was added", InputWarning, 4)
        return 0

    def mine(
        self,
        source: Input | None,
        request: Request,
        clock: Clock,
        cluster: object,
        check: Check | None = None,
    ) -> StoredRun:
        """Import if need be, then start or resume the run."""
        source = source and source.for_run(request.directed, request.linear, request.trees)
        with self._writing() as database:
            catalog = database.catalog
            held = list(map(Meaning.of, catalog.imports.values()))
            labelling = source.options.given() if source else labelling_of(held)
            limits = ReadLimits(1, READING, database.scratch)
            request = queries.with_query(request, labelling, limits)
            request = taxonomies.with_taxonomy(request, source, self.budget)
            request = adjusting.with_given_strata(request)
            if source and catalog.imports:
                Importer(database, self.budget, clock, self.progress).require_same(source)
            elif source:
                with self._importer(
                    database, source, request.storable(), clock, cluster
                ) as importer:
                    importer.add(source, [], count_repeats=False)
            elif catalog.pending is not None:
                message = "an unfinished import is left out; `oofsg resume` finishes it"
                warnings.warn(message, InputWarning, 4)
            if not catalog.imports:
                raise StoreError(f"{self.path} holds no graphs. Add some with `oofsg import`.")
            request = adjusting.with_strata(request, source, database, self.budget)
            return self._carry_out(self._run_for(request, check), clock, cluster)

    def resume(
        self, run: int | None, clock: Clock, cluster: object, check: Check | None = None
    ) -> StoredRun | None:
        with self._writing() as database:
            catalog = database.catalog
            if run is None and (catalog.pending or catalog.request):
                self._resume_import(clock, cluster)
                if not catalog.request:
                    return None
                return self.mine(None, Request(**catalog.request), clock, cluster, check)
            unfinished = [number for number, record in catalog.runs.items() if not record.finished]
            chosen = self._number(unfinished[-1] if run is None and unfinished else run)
            if check:
                record = catalog.runs[chosen]
                check(Collection.of(database, record.imports), Settings(**record.settings))
            return self._carry_out(chosen, clock, cluster)

    def run(self, number: int | None = None) -> StoredRun:
        return StoredRun(self.reader, self._number(number), self.budget)

    def status(self) -> dict[str, Any]:
        return status.status(self.reader(fresh=True))

    def collection(self) -> Collection:
        return Collection.of(self.reader())

    def drop(self, run: int) -> None:
        with self._writing() as database:
            dropping.drop_run(database, self._number(parse_run(run)))

    def drop_import(self, number: int) -> int:
        with self._writing() as database:
            graphs = dropping.drop_import(database, number)
        place = int(number) - 1
        self._unclaimed = [at - (at > place) for at in self._unclaimed if at != place]
        return graphs

    def reader(self, *, fresh: bool = False) -> Database:
        """With `fresh`, it sees what another process has committed meanwhile."""
        if fresh and self._database is not None and not self._database.writable:
            self.close()
        return self._database or self._open(self.path, writable=False)

    def keep(self) -> bool:
        """Let a temporary store outlast this process. Tells whether it was one."""
        return self.removal is not None and self.removal.detach() is not None

    def keeps_work_after(self, error: BaseException) -> bool:
        """Whether a temporary store is worth keeping."""
        if isinstance(error, Stopped | KeyboardInterrupt):
            return True
        return self.begun is not None and not isinstance(error, BrokenPipeError | InputError)

    def _number(self, run: int | None) -> int:
        """That of a run in the store: the one named, or else the latest."""
        known = self.reader(fresh=True).catalog.runs
        if run is None and not known:
            raise StoreError(f"{self.path} has no run yet. Start one with `oofsg mine --store`.")
        number: int = known.maxKey() if run is None else parse_run(run)
        if not 0 < number < 2**31 or number not in known:
            raise StoreError(f"{self.path} has no run {run}. `oofsg status` lists its runs.")
        return number

    def _open(self, path: str, *, writable: bool) -> Database:
        database = self._database = Database(path, writable=writable, create=True)
        # A run reads on after its store is closed, and nothing says when it has finished.
        self._closer = weakref.finalize(self, _close_own, database, os.getpid())
        return database

    @contextmanager
    def _importer(
        self,
        database: Database,
        source: Input,
        request: dict[str, Any] | None,
        clock: Clock,
        cluster: object,
    ) -> Iterator[Importer]:
        """`request` is for the run that is to follow the import."""
        self.begun, self.importing = None, (source.fingerprint, request)
        database.catalog.request = request
        clock.guard = MemoryGuard(self.budget, calls_the_program=not source.fingerprint).check
        with connected(cluster, clock, self.progress, database.scratch) as errands:
            yield Importer(database, self.budget, clock, self.progress, errands)

    @contextmanager
    def _writing(self) -> Iterator[Database]:
        database = self._database
        if database is None or not database.writable:
            raise StoreError(f"{self.path} is closed or read-only. Open it again to change it.")
        try:
            yield database
        except Stopped as stopped:
            stopped.path = self.path
            raise
        except BaseException:
            database.abort()
            raise

    def _resume_import(self, clock: Clock, cluster: object) -> None:
        with self._writing() as database:
            if database.catalog.pending is None:
                return
            source = Input.resumed(database.catalog.pending)
            if source is None:
                raise StoreError(
                    f"{self.path} has an unfinished import whose input is not a file, or has "
                    "changed. Give the command that began it again, with this store, or name a "
                    "run to resume with --run."
                )
            if waiting := database.catalog.request:
                source = source.for_run(
                    waiting["directed"], waiting["linear"], waiting.get("trees")
                )
            with self._importer(database, source, waiting, clock, cluster) as importer:
                importer.add(source, [], count_repeats=False)

    def _run_for(self, request: Request, check: Check | None) -> int:
        with self._writing() as database:
            catalog, collection = database.catalog, Collection.of(database)
            if catalog.request is not None and catalog.pending is None:
                catalog.request = None  # in the same commit as the run that it waited to be
            try:
                settings = resolving.resolve(request, collection)
                if check:
                    check(collection, settings)
                number = runs.run_for(catalog, settings, collection)
            except (InputError, UsageError):
                database.commit()
                raise
            database.commit()
            return number

    def _carry_out(self, number: int, clock: Clock, cluster: object) -> StoredRun:
        with self._writing() as database:
            record, self.begun = database.catalog.runs[number], number
            runs.reopen_if_wrong(database, record, self.progress)
            if not record.finished:
                budget = self.budget
                if self.removal is not None and machine.is_in_memory(self.path):
                    budget = budget.with_store_in_memory(database.disk_use())
                runs.carry_out(
                    database, record, budget, clock, self.progress, cluster, may_grow=self.may_grow
                )
        return cautions.given(self.run(number))


def _close_own(database: Database, owner: int) -> None:
    if os.getpid() == owner:  # a forked child must leave its parent's store alone
        database.close()
