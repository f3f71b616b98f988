"""Adds the graphs of one input to a store.

The shards are committed from time to time as the store's pending import, so that an import that was
stopped can resume. Runs see none of the graphs until the whole input has been read and accepted. An
input that repeats an earlier import is not added again.
"""

import dataclasses
import os
import warnings
from collections import Counter
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing

from oofsg.base.errands import Errands
from oofsg.base.errors import InputError, InputWarning, Stopped, StoreError
from oofsg.base.graph import Batch
from oofsg.base.units import plural
from oofsg.execution.budget import Budget
from oofsg.execution.clock import Clock
from oofsg.ingest import earlier_imports, mixing, numbering, sorting_folder, values
from oofsg.ingest.input import Input, warn_of_notes, warn_of_repeats, warn_of_skipped
from oofsg.ingest.pieces import Written
from oofsg.progress.events import Progress
from oofsg.readers.core.options import ReadLimits
from oofsg.shards.collection import MOST_CLASSES, piece_of, remember
from oofsg.shards.meaning import Meaning, holds_molecules
from oofsg.shards.parts import Piece
from oofsg_storage.database import Database
from oofsg_storage.schema import ImportRecord, ShardRecord

_REPEATS = "repeated edge(s) ignored: an exact repeat is one edge"


class Importer:
    def __init__(
        self,
        database: Database,
        budget: Budget,
        clock: Clock,
        progress: Progress,
        errands: Errands | None = None,
    ) -> None:
        self._database = database
        self._catalog = database.catalog
        self._budget = budget
        self._clock = clock
        self._progress = progress
        self._errands = errands
        self._pieces: list[tuple[Piece, int]] = []  # that it has taken

    def add(
        self, source: Input, earlier: Sequence[int], *, count_repeats: bool = True
    ) -> tuple[int, bool]:
        """Import, unless one of the `earlier` imports was this one.

        Returns the number of the import that holds the graphs, and whether it is new.
        """
        imports, database = self._catalog.imports, self._database
        for number, record in imports.items() if source.fingerprint else ():
            if source.began(record) and record.fingerprint == source.fingerprint:
                return number, False
        earlier_imports.refuse_files_held(database, source)
        try:
            record = self._read(source, count_repeats)
            mixing.refuse_values_with_classes(database, record)
            mixing.refuse_points_with_graphs(database, record)
        except (InputError, mixing.OtherAtomLabels):
            database.abort()
            pending = self._catalog.pending
            if pending is not None and source.began(pending):
                self.abandon()
            sorting_folder.remove(database)
            raise
        alike = [number for number in earlier if source.began(imports[number])]
        if alike:
            database.commit()  # the shards can be read only once they are in
        for number in alike:
            if earlier_imports.is_repeat(database, number, record):
                self.abandon()
                return number, False
        earlier_imports.warn_of_overlap(database, source)
        mixing.warn_of_mixture(database, Meaning.of(record))
        number, record.edition = len(imports), self._catalog.dropped_imports
        imports[number], self._catalog.pending = record, None
        database.commit()
        if len(self._pieces) == len(record.shards):
            remember(database, record, self._pieces)
        sorting_folder.remove(database)
        self._report(record, list(source.read_as))
        return number, True

    def require_same(self, source: Input) -> None:
        """Make sure that the store holds this input and nothing else, with the same meaning."""
        database, path = self._database, self._database.path
        imports = list(self._catalog.imports.values())
        held = list(map(Meaning.of, imports))
        if any(each.chose_direction for each in held):
            source = dataclasses.replace(source, run_has_direction=True)
        fingerprints = [each.fingerprint for each in imports]
        is_known = bool(source.fingerprint) and fingerprints == [source.fingerprint]
        if is_known or self._holds_only(source, held):
            # Other options can give the same shards, as --atom-labels does where no atom differs.
            meaning = source.meaning(molecules=any(each.molecules for each in held))
            mixing.refuse_other_atom_labels(database, meaning)
            differences = mixing.differences(database, meaning)
            for difference in differences:
                message = (
                    f"{difference}. The graphs are the same either way, but the store goes on "
                    "reading queries and graphs to match as it read that import"
                )
                warnings.warn(message, InputWarning, stacklevel=1)
            if len(imports) == 1 and source.fingerprint and not (is_known or differences):
                imports[0].fingerprint = source.fingerprint  # This spares reading it next time.
                imports[0].stamps = imports[0].stamps | source.stamps
            return
        if source.stamps and source.stamps.items() <= {
            each for record in imports for each in record.stamps.items()
        }:
            raise StoreError(
                f"{path} holds this input, but read with other options or among other graphs. "
                "Mine what it holds by leaving the input out, or use another store."
            )
        raise StoreError(
            f"{path} holds other graphs than this input. Add to them with "
            "`oofsg import`, mine them by leaving the input out, or use another store."
        )

    def _holds_only(self, source: Input, held: Sequence[Meaning]) -> bool:
        self._progress.start("comparing the input with the store")
        # The same texts in the shards could be classes or values.
        if any(each.has_values for each in held) != source.meaning().has_values:
            return False
        batches = source.batches(self._budget, self._database.scratch, self._clock.check)
        with closing(batches):
            return earlier_imports.holds_only(self._database, self._on_time(batches))

    def _on_time(self, batches: Iterator[Batch]) -> Iterator[Batch]:
        for batch in batches:
            self._clock.check()
            yield batch

    def abandon(self) -> None:
        """Remove an unfinished import."""
        sorting_folder.remove(self._database)
        if self._catalog.pending is not None:
            for shard in self._catalog.pending.shards.values():
                self._database.discard(shard.block, derived=False)
            self._catalog.pending = self._catalog.request = None
            self._database.commit()

    def _read(self, source: Input, count_repeats: bool) -> ImportRecord:
        record: ImportRecord | None = self._catalog.pending
        fingerprint = source.fingerprint
        unchanged = record and fingerprint and record.fingerprint == fingerprint
        unchanged = unchanged and record and not _was_cut_otherwise(record)
        # A pipe cannot be recognised ahead, so its shards are compared as they come.
        known: dict[int, ShardRecord] = {}
        if not (record and unchanged and record.options == source.described()):
            if record and record.sources != source.names():
                message = f"this replaces an unfinished import of {plural(record.graphs, 'graph')}"
                warnings.warn(message, InputWarning, stacklevel=1)
            known = dict(record.shards) if record else {}
            record = ImportRecord(source.names(), source.described(), fingerprint, source.stamps)
        self._catalog.pending = record
        begun = [record] if record.batches else []
        source.applied.update(*(Meaning.of(each).labels for each in begun))
        firsts = numbering.first_ids(self._database, [*self._catalog.imports.values(), *begun])
        first = firsts[len(self._catalog.imports)]
        self._note_meaning(source, record, first)
        self._progress.start("import")
        self._progress.advance(record.graphs)
        repeats = 0
        try:
            with closing(self._written(source, record, first, count_repeats)) as batches:
                for written in batches:
                    repeats += self._take(record, written, known)
                    self._note_meaning(source, record, first)
                    self._progress.advance(written.batch.graphs)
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

    def _note_meaning(self, source: Input, record: ImportRecord, first_id: int) -> None:
        """Update the record's meaning, which can change with each file, as formats may differ."""
        meaning = source.meaning(molecules=holds_molecules(record))
        meaning = dataclasses.replace(meaning, first_id=first_id)
        if meaning != Meaning.of(record):
            mixing.refuse_other_atom_labels(self._database, meaning)
            meaning.store_in(record)

    def _written(
        self, source: Input, record: ImportRecord, first: int, count_repeats: bool
    ) -> Generator[Written]:
        """The batches that the record lacks."""
        budget, errands, scratch = self._budget, self._errands, self._database.scratch
        kept = sorting_folder.claim(self._database, source.fingerprint)
        limits = ReadLimits(budget.threads, budget.for_reading(), scratch, kept, errands)
        limits = dataclasses.replace(limits, while_waiting=self._clock.check)
        if errands:
            from oofsg.ingest import on_workers

            place = limits, record.batches, first
            if (
                yield from on_workers.written(source, errands, *place, count_repeats=count_repeats)
            ):
                return
        with closing(source.batches_within(limits, record.batches, first)) as batches:
            for batch in batches:
                yield Written.of(batch, scratch, count_repeats=count_repeats)

    def _take(self, record: ImportRecord, written: Written, known: dict[int, ShardRecord]) -> int:
        """Returns the repeated edges that are to be warned of now."""
        batch, file = written.batch, written.file
        warn_of_skipped(batch.skipped)
        repeats = [(_REPEATS, written.repeats)] if written.by_vertex and written.repeats else []
        for text, count in (*batch.notes, *repeats):
            record.notes = record.notes | {text: record.notes.get(text, 0) + count}
        record.batches += 1
        record.skipped += len(batch.skipped)
        if not file:
            return 0

        number = record.shards.maxKey() + 1 if record.shards else 0
        if number in known and known[number].block.checksum == file.checksum:
            block = known.pop(number).block
            os.remove(file.path)
        else:
            block = self._database.adopt(file, durable=True, synced=written.synced)
        shard = ShardRecord(block, batch.graphs, written.rows, batch.traits.mirrored)
        shard.vertices, shard.by_vertex = written.vertices, written.by_vertex
        record.shards[number] = shard
        self._pieces.append(piece_of(self._database, number, shard))
        record.graphs += batch.graphs
        if (traits := batch.traits.described()) not in record.traits:
            record.traits = [*record.traits, traits]
        if written.classes and record.classes is not None and not Meaning.of(record).has_values:
            classes = Counter(record.classes) + written.classes
            record.classes = dict(classes) if len(classes) <= MOST_CLASSES else None
        return 0 if written.by_vertex else written.repeats

    def _report(self, record: ImportRecord, formats: list[str]) -> None:
        notes = dict(record.notes)
        if record.skipped:
            notes[f"{plural(record.skipped, 'invalid record')} skipped"] = 0
        if record.classes is None:
            many = f"more than {MOST_CLASSES:,} classes, so patterns get no class statistics"
            notes[f"{many}. For measured numbers, give --value-column"] = 0
        notes |= dict.fromkeys(values.doubts_about(record.classes or {}), 0)
        warn_of_notes(notes)
        classless = record.graphs - sum(record.classes.values()) if record.classes else 0
        untested = f"; {classless:,} with no class will count in support, but in no test"
        summary = f"imported {plural(record.graphs, 'graph')}, read as {' and '.join(formats)}"
        self._progress.say(summary + untested * bool(classless))


def _was_cut_otherwise(record: ImportRecord) -> bool:
    """Whether its count of batches may not be ours. Format version 1 kept a large graph as one
    shard, and version 2, which recorded no meaning, cut it without regard to its labels."""
    shards = record.shards.values()
    has_large_graph = record.batches > len(shards) or any(shard.by_vertex for shard in shards)
    return any(shard.vertices is None for shard in shards) or (
        record.meaning is None and has_large_graph
    )
