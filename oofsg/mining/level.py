"""Begins, saves and finishes the levels of a run. A level holds the patterns of one size."""

import dataclasses
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

from oofsg import _kernel
from oofsg.base.errors import Error
from oofsg.engine import pattern_blocks
from oofsg.execution.executor import Executor, Threads
from oofsg.mining import blankets, growth, spans
from oofsg.mining.candidates import Candidates
from oofsg.mining.checkpoints import Checkpoints, Pause
from oofsg.mining.problem import Problem
from oofsg.mining.selection.stages import Selection
from oofsg.progress.events import Level, Progress
from oofsg.spec.settings import MAX_EDGES
from oofsg_storage.schema import LevelRecord, PatternBlock, Span

_TYPES_IN_A_BLOCK = 30_000  # so that a block of single edges is no larger than any other


class OpenLevel:
    """A level that is being mined, with the blocks of candidates that are in hand."""

    def __init__(self, record: LevelRecord, before: LevelRecord) -> None:
        self.record = record
        self.edges = record.edges
        self.parents: list[tuple[Span, PatternBlock]] = list(before.blocks.items())
        self.candidates: dict[Span, Candidates] = {}
        known = sum(last - first for _, block in self.parents for first, last, *_ in block.ahead)
        self.is_mostly_known = 4 * known > 3 * sum(block.size for _, block in self.parents)
        self._timed = time.monotonic()

    @property
    def spans_left(self) -> list[Span]:
        """Apart from those that are in hand and not yet saved."""
        return [*self.record.todo, *self.record.candidates]

    def save(self, checkpoints: Checkpoints) -> None:
        record, now = self.record, time.monotonic()
        record.seconds += now - self._timed
        self._timed = now
        for span, block in self.candidates.items():
            record.candidates[span] = block.saved(record.candidates.get(span), checkpoints)


class Levels:
    def __init__(
        self,
        problem: Problem,
        selection: Selection,
        threads: Threads,
        executor: Executor,
        checkpoints: Checkpoints,
        progress: Progress,
    ) -> None:
        self._problem = problem
        self._selection = selection
        self._threads = threads
        self._executor = executor
        self._checkpoints = checkpoints
        self._progress = progress
        self._records = checkpoints.record.levels

    def keep_single_edges(self, seconds: float) -> None:
        """The census has counted them already, and the lone vertices too."""
        alphabet, settings = self._problem.alphabet, self._problem.settings
        starts = range(0, alphabet.edge_types, _TYPES_IN_A_BLOCK)
        types = {
            0: [(alphabet.edge_types, alphabet.types)],
            1: [(start, min(start + _TYPES_IN_A_BLOCK, alphabet.edge_types)) for start in starts],
        }
        last_level = settings.kind.last_level(settings.max_edges)
        for edges in range(min(settings.min_edges, 1), 1 if last_level == 0 else 2):
            level = LevelRecord(edges, self._checkpoints.record.threshold, [])
            for first, last in types[edges]:
                if patterns := _kernel.Patterns.of_types(
                    alphabet, first, last, self._problem.rules
                ):
                    weight = patterns.weight(0, len(patterns))
                    block = PatternBlock(patterns.save(), len(patterns), weight)
                    level.blocks[0, first, last] = block
                    level.counted += block.size
                    level.joined += block.weight
                    self._selection.screen(edges, block, patterns)
            self._records[edges], level.finished = level, True
        level.seconds = seconds
        self._checkpoints.commit()
        for level in self._records.values():
            self._progress.level_done(pattern_blocks.summary(level))

    def next_to_mine(self) -> OpenLevel | None:
        """The level that is unfinished, or else a new one. None once no pattern can grow."""
        level = self._records[self._records.maxKey()]
        if level.finished:
            goes_on = self._selection.goes_beyond(level)
            if not goes_on or level.edges == self._problem.max_edges:
                return None
            level = self._after(level)
            self._records[level.edges] = level
        return OpenLevel(level, self._records[level.edges - 1])

    @contextmanager
    def working_on(self, level: OpenLevel) -> Iterator[Pause]:
        """The level is finished and committed if the block ends without an exception."""
        patterns = spans.patterns_in(level.spans_left)
        self._progress.start(f"level {level.edges}", patterns)
        with self._checkpoints.during(lambda: level.save(self._checkpoints)) as pause:
            yield pause
        self._finish(level, was_found_ahead=not patterns and level.is_mostly_known)

    def check_size(self, level: OpenLevel) -> None:
        """Before more is done: stop at --max-patterns, and warn once if the run explodes."""
        levels, checkpoints = self._records.values(), self._checkpoints
        checkpoints.clock.check_patterns(
            lambda: sum(block.reported for level in levels for block in level.blocks.values())
        )
        # A level that was mostly found ahead says nothing of the work that is still to come.
        if not checkpoints.warned_of_growth and not level.is_mostly_known:
            latest = self._records.values(self._records.maxKey() - growth.LEVELS_IN_A_TREND)
            summaries = [_for_the_trend(each) for each in latest]
            pays = partial(blankets.would_pay, self._problem, checkpoints.record, level.edges - 1)
            checkpoints.warned_of_growth = growth.warn(summaries, self._problem.settings, pays)

    def _finish(self, level: OpenLevel, *, was_found_ahead: bool) -> None:
        level.save(self._checkpoints)
        level.record.finished = True
        self._executor.release(level.edges - 1)
        if not was_found_ahead:  # Otherwise its blocks are in the store already.
            self._checkpoints.commit()
        self._progress.level_done(pattern_blocks.summary(level.record))

    def _after(self, level: LevelRecord) -> LevelRecord:
        if level.edges >= MAX_EDGES:
            raise Error(
                f"Patterns reach the limit of {MAX_EDGES:,} edges. The levels up to there can be "
                f"read; for a finished run, give --max-edges {MAX_EDGES}."
            )
        todo = spans.cut(level, self._problem, self._executor.width, self._threads.width)
        after = LevelRecord(level.edges + 1, self._selection.bound(level), todo)
        for at, block in enumerate(level.blocks.values()):
            spans.land(after, at, block.ahead)
        return after


def _for_the_trend(level: LevelRecord) -> Level:
    """The time of a level that found later levels too is not its own."""
    summary = pattern_blocks.summary(level)
    went_ahead = any(block.ahead for block in level.blocks.values())
    return dataclasses.replace(summary, seconds=0) if went_ahead else summary
