"""A store: graphs, and the runs over them."""

import dataclasses
import os
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, Self, TypeVar

from oofsg import _upkeep
from oofsg._errors import InputError, InputWarning, Stopped, StoreError, UsageError
from oofsg._graph import Graph, Traits
from oofsg._places import check_apart
from oofsg._request import Request
from oofsg._run import Run
from oofsg._units import parse_path, parse_run
from oofsg.engine import runs
from oofsg.engine.budget import READING, Budget
from oofsg.engine.collection import Collection
from oofsg.engine.control import Clock, Progress
from oofsg.engine.importing import Importer
from oofsg.engine.input import Input
from oofsg.engine.results import Results
from oofsg.engine.settings import Settings
from oofsg.formats.options import ReadLimits, ReadOptions
from oofsg_storage.database import Database, read_snapshot

Options = TypeVar("Options", Request, ReadOptions)
Time = float | str | None


def from_keywords(kind: type[Options], keywords: dict[str, Any]) -> Options:
    known = [field.name for field in dataclasses.fields(kind)]
    for name in keywords.keys() - known:
        raise UsageError(f"There is no option {name!r} here. There are: {', '.join(known)}.")
    if isinstance(keywords.get("containing"), bytes):  # which stands for a graph that was read
        raise UsageError("containing takes a path, a SMILES, a graph or a pattern, not bytes.")
    return kind(**keywords)


class Store:
    """A folder that holds graphs and runs. It is made if it does not exist.

    A store has one writer at a time, and any number of readers opened with `read_only`.
    `threads`, `memory` and `disk` limit all the work done through this object.

    >>> with oofsg.Store("work.oofsg") as store:       # doctest: +SKIP
    ...     store.add("compounds.sdf")
    ...     run = store.mine(min_support="5%")
    """

    def __init__(
        self,
        path: str | os.PathLike[str],
        *,
        read_only: bool = False,
        threads: int | None = None,
        memory: int | str | None = None,
        disk: int | str | None = None,
    ) -> None:
        self._budget, path = Budget(threads, memory, disk), parse_path(path)
        self._database: Database | None = Database(path, writable=not read_only, create=True)
        self.path = self._database.path
        self._uuid: str = self._database.catalog.uuid
        self._progress = Progress()
        # Lets a command refuse an output that the graphs do not suit, before a long run.
        self._check_graphs: Callable[[Collection, Settings], None] = lambda *_: None
        self._begun: int | None = None  # the run that was last worked on
        self._importing: tuple[str | None, object] | None = None  # the last input, and its request
        # A script that is run again meets its own imports here, each once.
        self._unclaimed = list(self._database.catalog.imports)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        """Let another writer in. The store's runs can still be read."""
        if self._database is not None:
            self._database.close()
            self._database = None

    def add(
        self,
        *sources: object,
        directed: bool | None = None,
        linear: bool = False,
        time_limit: Time = None,
        **options: Any,
    ) -> int:
        """Import graphs, all or none, and return how many were added.

        An interrupted import goes on where it stopped. One that the store held when it was opened
        is not repeated, so that a script can simply be run again.
        """
        source = Input(sources, from_keywords(ReadOptions, options), directed, linear)
        with self._writing() as database:
            importer = self._importer(database, source, None, Clock(time_limit))
            number, is_new = importer.add(source, self._unclaimed)
            if is_new:
                return int(database.catalog.imports[number].graphs)
            database.abort()  # a run that waits for an unfinished import goes on waiting
        self._unclaimed = [other for other in self._unclaimed if other != number]
        warnings.warn("the store holds this input already; nothing was added", InputWarning, 2)
        return 0

    def mine(
        self,
        min_support: float | str | None = None,
        *,
        time_limit: Time = None,
        cluster: object = None,
        **settings: Any,
    ) -> Run:
        """Find the frequent patterns in the store's graphs.

        A run with the same settings and graphs is resumed, or returned at once if it finished.
        """
        request = from_keywords(Request, {**settings, "min_support": min_support})
        return self._mine(None, request, Clock(time_limit), cluster)

    def resume(
        self, run: int | None = None, *, time_limit: Time = None, cluster: object = None
    ) -> Run | None:
        """Finish a run: the one named, else the latest that is unfinished, else the latest.

        If an import is unfinished, that is finished instead, with the run that waited for it.
        Returns None if no run did.
        """
        clock = Clock(time_limit)
        with self._writing() as database:
            catalog = database.catalog
            if run is None and (catalog.pending or catalog.request):
                self._resume_import(clock)
                if not catalog.request:
                    return None
                return self._mine(None, Request(**catalog.request), clock, cluster)
            unfinished = [number for number, record in catalog.runs.items() if not record.finished]
            chosen = self.run(unfinished[-1] if run is None and unfinished else run)
            return self._carry_out(chosen.id, clock, cluster)

    def run(self, id: int | None = None) -> Run:
        """A run by its id, or the latest. An unfinished one holds the levels done so far."""
        known = self._reader(fresh=True).catalog.runs
        if id is None and not known:
            raise StoreError(f"{self.path} has no run yet. Start one with `oofsg mine --store`.")
        number = known.maxKey() if id is None else parse_run(id)
        return Run(self, Results(self._reader, number, self._budget))

    def status(self) -> dict[str, Any]:
        """The graphs, imports, runs, levels and disk use, as plain data."""
        return _upkeep.status(self._reader(fresh=True))

    def verify(self) -> int:
        """Check every block and return how many there are. Damage raises `StoreError`."""
        return read_snapshot(self.path, _upkeep.verify)

    def drop(self, run: int) -> None:
        """Remove a run, and give its space back."""
        with self._writing() as database:
            _upkeep.drop(database, parse_run(run))

    def export_graphs(self, target: str | os.PathLike[str], to: str | None = None) -> None:
        """Write the store's graphs to a file or a Neo4j URI."""
        from oofsg.formats.writers import write_graphs

        check_apart(target, store=self.path)
        write_graphs(self._graphs(), self._traits(), target, to, self._uuid)

    def __repr__(self) -> str:
        return f"<Store {self.path}>"

    def _resume_command(self) -> list[str] | None:
        """What goes on with the interrupted work; None if the store lacks some of what it needs."""
        words, catalog = ["oofsg", "resume", "--store", self.path], self._reader().catalog
        if self._begun is not None:
            return [*words, "--run", str(self._begun)]
        saved = catalog.pending and catalog.pending.fingerprint
        return words if saved and (saved, catalog.request) == self._importing else None

    def _importer(
        self, database: Database, source: Input, request: dict[str, Any] | None, clock: Clock
    ) -> Importer:
        """`request` is for the run that is to follow the import."""
        self._begun, self._importing = None, (source.fingerprint, request)
        database.catalog.request = request
        return Importer(database, self._budget, clock, self._progress)

    def _keeps_work_after(self, error: BaseException) -> bool:
        """Whether a temporary store is worth keeping."""
        if isinstance(error, Stopped | KeyboardInterrupt):
            return True
        return self._begun is not None and not isinstance(error, BrokenPipeError)

    def _graphs(self) -> Iterator[Graph]:
        return iter(Collection.of(self._reader()))

    def _traits(self) -> Traits:
        return Collection.of(self._reader()).common_traits()

    def _reader(self, *, fresh: bool = False) -> Database:
        if fresh and self._database is not None and not self._database.writable:
            self.close()
        if self._database is None:
            self._database = Database(self.path, writable=False)
        return self._database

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

    def _mine(self, source: Input | None, request: Request, clock: Clock, cluster: object) -> Run:
        """What the `mine` command does: import if need be, then start or resume the run."""
        with self._writing() as database:
            catalog = database.catalog
            earlier = [record.options["read"] for record in catalog.imports.values()]
            options = source.options if source else ReadOptions(**(earlier or [{}])[-1])
            request = request.with_query(options, ReadLimits(1, READING, database.scratch))
            if source and catalog.imports:
                Importer(database, self._budget, clock, self._progress).require_same(source)
            elif source:
                importer = self._importer(database, source, request.plain(), clock)
                importer.add(source, [], count_repeats=False)
            elif catalog.pending is not None:
                message = "an unfinished import is left out; `oofsg resume` finishes it"
                warnings.warn(message, InputWarning, 3)
            if not catalog.imports:
                raise StoreError(f"{self.path} holds no graphs. Add some with `oofsg import`.")
            return self._carry_out(self._run_for(request), clock, cluster)

    def _resume_import(self, clock: Clock) -> None:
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
            importer = self._importer(database, source, database.catalog.request, clock)
            importer.add(source, [], count_repeats=False)

    def _run_for(self, request: Request) -> int:
        with self._writing() as database:
            catalog, collection = database.catalog, Collection.of(database)
            if catalog.request is not None and catalog.pending is None:
                catalog.request = None  # in the same commit as the run that it waited to be
            try:
                settings = request.resolve(collection)
                self._check_graphs(collection, settings)
                number = runs.run_for(catalog, settings, collection)
            except (InputError, UsageError):
                database.commit()
                raise
            database.commit()
            return number

    def _carry_out(self, number: int, clock: Clock, cluster: object) -> Run:
        with self._writing() as database:
            record, self._begun = database.catalog.runs[number], number
            if not record.finished:
                runs.carry_out(database, record, self._budget, clock, self._progress, cluster)
        return self.run(number)
