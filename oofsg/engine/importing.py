"""Adds graphs to a store: all or nothing, resumably, and never the same input twice."""

import dataclasses
import os
import warnings
from collections import Counter
from collections.abc import Generator, Iterable, Sequence
from contextlib import closing
from dataclasses import dataclass

import xxhash

from oofsg import _kernel
from oofsg._errors import InputError, InputWarning, Stopped, StoreError
from oofsg._graph import Batch
from oofsg._units import plural
from oofsg.engine.budget import Budget
from oofsg.engine.census import warn_of_repeats
from oofsg.engine.collection import MOST_CLASSES
from oofsg.engine.control import Clock, Progress
from oofsg.engine.settings import mode_of
from oofsg.formats import reading
from oofsg.formats.given_classes import GivenClasses
from oofsg.formats.options import SIDE_FILE_OPTIONS, ReadLimits, ReadOptions
from oofsg_storage.database import Database
from oofsg_storage.files import BlockWriter
from oofsg_storage.schema import ImportRecord, ShardRecord


@dataclass(frozen=True)
class Input:
    """What to read, and what the user says about it."""

    sources: Sequence[object]
    options: ReadOptions
    directed: bool | None = None
    linear: bool = False

    def names(self) -> list[str]:
        """Paths are kept; a URI is not, as it may hold a password."""
        return [
            os.path.abspath(source)
            if isinstance(source, str | os.PathLike) and os.path.exists(source)
            else "-"
            for source in self.sources
        ]

    def described(self) -> dict[str, object]:
        read = {
            name: os.path.abspath(str(value)) if name in SIDE_FILE_OPTIONS else value
            for name, value in self.options.given().items()
            if not isinstance(value, GivenClasses)  # they are in the shards
        }
        return {"read": read, "directed": self.directed, "linear": self.linear}

    def began(self, record: ImportRecord) -> bool:
        """Whether the record is of the same command, though the files may have changed since."""
        return (record.sources, record.options) == (self.names(), self.described())

    @classmethod
    def resumed(cls, record: ImportRecord) -> "Input | None":
        """The input of an unfinished import, if it is files and they are unchanged."""
        options = record.options
        source = cls(
            record.sources, ReadOptions(**options["read"]), options["directed"], options["linear"]
        )
        return source if record.fingerprint and source.fingerprint() == record.fingerprint else None

    def fingerprint(self) -> str | None:
        return reading.fingerprint(self.sources, self.options)

    def batches(self, budget: Budget, scratch: str, skip: int = 0) -> Generator[Batch]:
        limits = ReadLimits(budget.threads, budget.for_reading(), scratch)
        for batch in reading.read(self.sources, self.options, limits, skip):
            traits = batch.traits
            if self.linear or self.directed is not None:
                traits = dataclasses.replace(traits, directed=self.directed, linear=self.linear)
            yield dataclasses.replace(batch, traits=traits)


def sources_of(graphs: object) -> Sequence[object]:
    """A list of paths is several sources. Anything else is one."""
    if isinstance(graphs, list | tuple) and graphs:
        return graphs if all(isinstance(each, str | os.PathLike) for each in graphs) else [graphs]
    return [graphs]


def checksums(records: Iterable[ImportRecord]) -> list[int]:
    return [shard.block.checksum for record in records for shard in record.shards.values()]


class Importer:
    def __init__(
        self, database: Database, budget: Budget, clock: Clock, progress: Progress
    ) -> None:
        self._database = database
        self._catalog = database.catalog
        self._budget = budget
        self._clock = clock
        self._progress = progress

    def add(
        self, source: Input, earlier: Sequence[int], *, count_repeats: bool = True
    ) -> tuple[int, bool]:
        """Import, unless one of the `earlier` imports was this one.

        Returns the number of the import that holds the graphs, and whether it is new.
        """
        imports, fingerprint = self._catalog.imports, source.fingerprint()
        alike = [number for number in earlier if source.began(imports[number])]
        for number in alike:
            if fingerprint and imports[number].fingerprint == fingerprint:
                return number, False
        try:
            record = self._read(source, fingerprint, count_repeats)
        except InputError:
            self._database.abort()
            pending = self._catalog.pending
            if pending is not None and source.began(pending):
                self.abandon()
            raise
        for number in alike:
            if checksums([imports[number]]) == checksums([record]):
                self.abandon()
                return number, False
        number = len(imports)
        imports[number], self._catalog.pending = record, None
        self._database.commit()
        self._report(record)
        return number, True

    def require_same(self, source: Input) -> None:
        """Make sure that the store holds this input and nothing else."""
        imports, fingerprint = list(self._catalog.imports.values()), source.fingerprint()
        if fingerprint and [record.fingerprint for record in imports] == [fingerprint]:
            return
        self._progress.start("comparing the input with the store")
        expected = iter(checksums(imports))
        with closing(source.batches(self._budget, self._database.scratch)) as batches:
            for batch in batches:
                self._clock.check()
                if batch.graphs and next(expected, None) != xxhash.xxh3_64_intdigest(batch.shard):
                    break
            else:
                if next(expected, None) is None:
                    return
        raise StoreError(
            f"{self._database.path} holds other graphs than this input. Add to them with "
            "`oofsg import`, mine them by leaving the input out, or use another store."
        )

    def abandon(self) -> None:
        """Remove an unfinished import."""
        if self._catalog.pending is not None:
            for shard in self._catalog.pending.shards.values():
                self._database.discard(shard.block, derived=False)
            self._catalog.pending = self._catalog.request = None
            self._database.commit()

    def _read(self, source: Input, fingerprint: str | None, count_repeats: bool) -> ImportRecord:
        record: ImportRecord | None = self._catalog.pending
        unchanged = record and fingerprint and record.fingerprint == fingerprint
        # A pipe cannot be recognised ahead, so its shards are compared as they come.
        known: dict[int, ShardRecord] = {}
        if not (record and unchanged and record.options == source.described()):
            known = dict(record.shards) if record else {}
            record = ImportRecord(source.names(), source.described(), fingerprint)
        self._catalog.pending = record
        self._progress.start("import")
        self._progress.advance(record.graphs)
        repeats = 0
        try:
            with closing(
                source.batches(self._budget, self._database.scratch, record.batches)
            ) as batches:
                for batch in batches:
                    repeats += self._take(record, batch, known, count_repeats)
                    self._progress.advance(batch.graphs)
                    self._clock.check()
                    if self._clock.checkpoint_due():
                        self._database.commit()
                        self._clock.saved()
        except Stopped:
            self._database.commit()
            raise
        for shard in known.values():
            self._database.discard(shard.block, derived=False)
        warn_of_repeats(repeats)
        return record

    def _take(
        self, record: ImportRecord, batch: Batch, known: dict[int, ShardRecord], count_repeats: bool
    ) -> int:
        for cause in batch.skipped:
            warnings.warn(f"skipped {cause}", InputWarning, stacklevel=1)
        notes = Counter(record.notes)
        for text, count in batch.notes:
            notes[text] += count
        record.notes, record.batches = dict(notes), record.batches + 1
        record.skipped += len(batch.skipped)
        if not batch.graphs:
            return 0

        shard, traits, number = _kernel.Shard(batch.shard), batch.traits, len(record.shards)
        rows = shard.vertex_total + shard.edge_total + batch.graphs
        if number in known and known[number].block.checksum == xxhash.xxh3_64_intdigest(
            batch.shard
        ):
            block = known.pop(number).block
        else:
            with BlockWriter(self._database.scratch) as writer:
                writer.write(batch.shard)
                block = self._database.adopt(writer.finish(sync=True), durable=True)
        record.shards[number] = ShardRecord(block, batch.graphs, rows, traits.mirrored)
        record.graphs += batch.graphs
        if dataclasses.asdict(traits) not in record.traits:
            record.traits = [*record.traits, dataclasses.asdict(traits)]
        if record.classes is not None:
            classes = Counter(record.classes) + Counter(filter(None, shard.classes()))
            record.classes = dict(classes) if len(classes) <= MOST_CLASSES else None
        mode = mode_of(traits.directed, traits.linear)
        return _kernel.count_repeats(shard, mode, traits.mirrored) if count_repeats else 0

    def _report(self, record: ImportRecord) -> None:
        notes = [f"{count:,} {text}" if count else text for text, count in record.notes.items()]
        if record.skipped:
            notes.append(f"{plural(record.skipped, 'invalid record')} skipped")
        if record.classes is None:
            notes.append(f"more than {MOST_CLASSES:,} classes, so patterns get no class statistics")
        for note in notes:
            warnings.warn(note, InputWarning, stacklevel=1)
        self._progress.say(f"imported {plural(record.graphs, 'graph')}")
