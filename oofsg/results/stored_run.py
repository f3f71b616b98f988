"""Reads a run's patterns back from the store, a block at a time."""

import bisect
import dataclasses
import operator
import re
import shlex
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

from oofsg import _kernel
from oofsg.base.errors import StoreError
from oofsg.engine import pattern_blocks
from oofsg.engine.tiling import Tiling
from oofsg.execution.budget import Budget
from oofsg.execution.clock import Clock
from oofsg.execution.executor import Threads
from oofsg.results.block import BlockRef, LoadedBlock
from oofsg.results.classes import ClassTest
from oofsg.results.findings.finding import Finding
from oofsg.results.shown import shown_settings
from oofsg.results.significance import VALUE_BYTES, cautions, must_be_mined_again, significance_test
from oofsg.shards.collection import Collection
from oofsg.spec.settings import Settings
from oofsg.spec.soundness import Case, Shortcut, allows
from oofsg_storage.database import Database
from oofsg_storage.schema import LevelRecord, RunRecord

if TYPE_CHECKING:  # these load NumPy, which plain output does without
    from oofsg.matching.distances import MeanDistances
    from oofsg.matching.images import ImageFinder
    from oofsg.matching.matcher import Matcher
    from oofsg.results.lookup import Lookup
    from oofsg.results.parents import GrownParents, LandedParents
    from oofsg.results.values import ValueTest

_LINES_AT_ONCE = 40_000  # about half a megabyte of text
_TEXT_LETTERS = 2**19  # in one piece, where labels are long
_LONG_LABEL = re.compile(rb"[\0\xff][^\0\xff]{64}")  # in a census; no label has those two bytes
_TEXT_THREADS = 3  # they make it as fast as a disk takes it


class StoredRun:
    """A run as it stood when this was made."""

    def __init__(self, reader: Callable[[], Database], run_id: int, budget: Budget) -> None:
        self._reader = reader
        self.id = run_id
        self.budget = budget
        self.store_path: str = reader().path
        self.store_id: str = reader().catalog.uuid
        record = self._record()
        self.settings = Settings(**record.settings)
        self.finished: bool = record.finished
        self.collection = Collection.of(reader(), record.imports)
        if not self.settings.support_measure.counts_graphs:  # so no class has a support
            self.collection = dataclasses.replace(self.collection, classes={}, measured=False)
        if must_be_mined_again(record, self.collection):
            command = shlex.join(
                ["oofsg", "resume", "--store", self.store_path, "--run", str(run_id)]
            )
            raise StoreError(
                f"Run {run_id} must be mined again: release 1.0.0 chose its patterns with the "
                "graphs that have no class counted as another class. Repeat its `oofsg mine`, "
                f"or give: {command}"
            )
        self.leapt = record.leapt  # If so, its levels hold few of the frequent patterns.
        self.is_best_so_far = record.best_so_far is not None
        levels = [level for level in self._levels().values() if level.finished]
        shown = (each for each in levels if not self.leapt or each.counted or each.blocks)
        self.levels = [pattern_blocks.summary(level) for level in shown]
        self.refs: dict[int, list[BlockRef]] = {}  # by edges
        self.size = 0
        for level in levels:
            refs = self.refs[level.edges] = []
            for span, block in level.blocks.items():
                refs.append(BlockRef(level.edges, span, self.size, block.reported, block.size))
                self.size += block.reported
        every = [ref for refs in self.refs.values() for ref in refs]
        # For --cover: by block and index, a pattern's turn and the graphs that it adds.
        self.cover = {
            (every[at], index): (turn, adds)
            for turn, (at, index, adds) in enumerate(record.cover if self.finished else (), 1)
        }
        self.every_ref = every
        findings = map(Finding.restored, record.findings if self.finished else ())
        # For --distinct: by block and index, a pattern's turn and what is known of it then.
        self.findings = {
            (every[each.block], each.position): (turn, each)
            for turn, each in enumerate(findings, 1)
        }
        self.shown_settings = shown_settings(record)
        imports = list(reader().catalog.imports.values())[: record.imports]
        self.sources: list[str] = [name for each in imports for name in each.sources if name != "-"]
        self.min_support: int = record.least_support or self.settings.min_support
        self.most_edges: int | None = record.most_edges
        self.held_out: float | None = record.held_out
        self.random_networks = self.settings.random_networks if self.finished else 0
        self.cautions = cautions(record)
        self._minima = record.shuffled if self.finished else ()
        # Patterns that a filter by class or --cover removed were tested too.
        filters = self.settings.max_p, self.settings.max_complement, self.settings.cover
        filtered = any(each is not None for each in (*filters, self.settings.distinct))
        self._tested = record.tested if filtered and record.tested is not None else self.size
        self._reported = [ref for ref in every if ref.reported]
        self._last_parents: tuple[BlockRef | None, list[int | None]] = None, []
        self._last_found: LoadedBlock | None = None
        self._set_aside = 0, ""
        # Format 2 did not mark the levels that pieces had landed in.
        pieces = record.selection > (0, -1) and allows(
            Shortcut.PIECES, Case(self.settings, record.blanket)
        )
        self._is_landed = pieces or any(level.landed for level in levels)

    def _record(self) -> RunRecord:
        database = self._reader()
        record: RunRecord | None = database.catalog.runs.get(self.id)
        if record is None:
            raise StoreError(
                f"{database.path} has no run {self.id}. `oofsg status` lists its runs."
            )
        return record

    def _levels(self) -> Mapping[int, LevelRecord]:
        record = self._record()
        return (record.best_so_far or {}) if self.is_best_so_far else record.levels

    def read_options(self) -> dict[str, Any]:
        """Those that label further graphs as the run's own are labelled."""
        return self.collection.labelling

    def options_of_imports(self) -> list[dict[str, Any]]:
        """The read options given for each import that the run covers."""
        imports = list(self._reader().catalog.imports.values())[: self.collection.imports]
        return [dict(record.options["read"]) for record in imports]

    @cached_property
    def tiling(self) -> Tiling:
        """Over all graphs, whichever of them the run itself counted in."""
        return Tiling(self.settings, pattern_blocks.stored_census(self._record()))

    @cached_property
    def test(self) -> "ClassTest | ValueTest | None":
        if self.collection.measured:
            self.budget.reserve(VALUE_BYTES * self.collection.graphs, "to rank the graphs' values")
        return significance_test(self.collection, self.settings.focus, self._tested, self._minima)

    @cached_property
    def matcher(self) -> "Matcher":
        from oofsg.matching.matcher import Matcher

        return Matcher.within(self.budget.less(*self._set_aside), self.tiling, self.collection)

    def set_aside(self, size: int, purpose: str) -> None:
        """Matching shares out the memory afresh, without this much. Refuses if it is not there."""
        self._set_aside = size, purpose
        self.release_memory()

    def release_memory(self) -> None:
        """Free the memory that matching holds. The next match takes it again."""
        for name in "matcher", "lookup", "image_finder", "distances":
            vars(self).pop(name, None)
        self.budget.tidy()

    @cached_property
    def lookup(self) -> "Lookup":
        from oofsg.results.lookup import Lookup

        test = self.test  # first, as the matcher shares out the memory that is left
        return Lookup(self.matcher, test)

    @cached_property
    def image_finder(self) -> "ImageFinder":
        from oofsg.matching.images import ImageFinder

        return ImageFinder(self.budget.less(*self._set_aside), self.tiling, self.collection)

    @cached_property
    def distances(self) -> "MeanDistances":
        """Only for a run over points."""
        from oofsg.matching.distances import MeanDistances

        _ = self.test  # first, as the matcher shares out the memory that is left
        return MeanDistances(self.matcher, self.settings.geometric or 1)

    def block(self, ref: BlockRef) -> LoadedBlock:
        block = self._as_stored(ref)
        if self.random_networks:
            from oofsg.results.chance import Chance, sums_in

            sums = sums_in(self._levels()[ref.edges].blocks[ref.span].at_random)
            block.chances = {
                index: Chance.of(block.supports[index], own, self.random_networks)
                for index, own in zip(block.indexes, sums, strict=True)
            }
        if self.settings.focus is not None and not block.overall:  # a run stores them last
            from oofsg.matching.matcher import overall_supports

            rows = self.matcher.block_class_rows(block.patterns, block.mask)
            block.overall = overall_supports(block.patterns, rows)
        return block

    def _as_stored(self, ref: BlockRef) -> LoadedBlock:
        level = self._levels().get(ref.edges)
        stored = level.blocks.get(ref.span) if level else None
        if stored is None or stored.reported != ref.reported:
            raise StoreError(f"Run {self.id} has gone on since it was opened. Open it again.")
        patterns = pattern_blocks.load(stored, self.tiling.alphabet)
        overall = b"" if stored.supports is None else stored.supports.read()
        block = LoadedBlock(ref, patterns, pattern_blocks.mask_of(stored), overall)
        block.scores = pattern_blocks.scores_of(stored)
        self._reader().trim()
        return block

    def score_of(self, block: LoadedBlock, index: int) -> float | None:
        """The score that the run gave a pattern, if it went by scores."""
        if self.findings:
            return self.findings[block.ref, index][1].score
        return block.scores[index] if block.scores and self.finished else None

    def blocks(self) -> Iterator[LoadedBlock]:
        """The blocks that hold a reported pattern, in order."""
        return map(self.block, self._reported)

    def holding(self, ids: list[int] | None) -> Iterator[tuple[LoadedBlock, Sequence[int]]]:
        """The blocks that hold some of these sorted ids, or any, and the ids that each holds."""
        every: Sequence[int] = range(self.size) if ids is None else ids
        for ref in self._reported:
            first = bisect.bisect_left(every, ref.first_id)
            if held := every[first : bisect.bisect_left(every, ref.first_id + ref.reported)]:
                yield self.block(ref), held

    def blocks_from(self, number: int) -> Iterator[LoadedBlock]:
        """The block of the pattern with this id, and those after it."""
        yield self.find(number)[0]
        yield from map(self.block, self._reported[self._place_of(number) + 1 :])

    def find(self, number: int) -> tuple[LoadedBlock, int]:
        """The block of the pattern with this id, and its index there."""
        block, ref = self._last_found, self._reported[self._place_of(number)]
        if block is None or block.ref != ref:
            block = self._last_found = self.block(ref)
        return block, block.indexes[number - ref.first_id]

    def _place_of(self, number: int) -> int:
        return bisect.bisect_right(self._reported, number, key=lambda ref: ref.first_id) - 1

    def text(self) -> Iterator[bytes]:
        """The next pieces are made while one is written."""
        if not threading.main_thread().is_alive():  # as Python exits, a pool takes no work
            return map(operator.call, self._pieces_of_text())
        width = min(self.budget.threads, _TEXT_THREADS)
        threads = Threads.outside_a_run(width, Clock())
        return threads.apply(operator.call, self._pieces_of_text())

    def _pieces_of_text(self) -> Iterator[Callable[[], bytes]]:
        has_long_label = _LONG_LABEL.search(self.tiling.census)
        for block in self.blocks():
            stride, number = _LINES_AT_ONCE // (2 * block.ref.edges + 3) + 1, block.ref.first_id
            last = 0
            while (first := last) < len(block.patterns):
                last = min(first + stride, len(block.patterns))
                if has_long_label:
                    fit = _kernel.Shapes.of_block(block.patterns, first, block.mask, _TEXT_LETTERS)
                    last = min(last, fit.covered)
                yield partial(block.patterns.text, first, last, block.mask, number, block.overall)
                number += block.mask.count(1, first, last) if block.mask else last - first

    def parent_ids(self, block: LoadedBlock) -> list[int | None]:
        """For each pattern: the id of the largest reported one whose code begins its own."""
        if self.is_best_so_far:
            return [None] * len(block.patterns)
        if self._last_parents[0] != block.ref:
            self._last_parents = block.ref, self._parents.of_block(block)
        return self._last_parents[1]

    @cached_property
    def _parents(self) -> "GrownParents | LandedParents":
        from oofsg.results.parents import GrownParents, LandedParents

        if self._is_landed:
            return LandedParents(self.refs, self._as_stored, self.settings.form)
        return GrownParents(self.refs, self._as_stored, self.settings.min_edges)
