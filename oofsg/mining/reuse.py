"""Lets a run reuse the counts of an earlier run with the same settings and fewer imports.

Counts add up over shards, and an import only appends shards. So the new run takes the earlier run's
census and counted candidates as if they were its own, interrupted after the last old shard, and
counts them in the new shards only.

Runs with --focus, --max-p or --cover reuse the search, but then match their patterns in all graphs.
A run with far more candidates than can be kept keeps only those of its first levels.
"""

import dataclasses

from oofsg import _kernel
from oofsg.base.quick_dataclass import dataclass
from oofsg.base.units import plural
from oofsg.engine import pattern_blocks
from oofsg.engine.tiling import Tiling
from oofsg.mining.candidates import Candidates
from oofsg.progress.events import Progress
from oofsg.shards.collection import Collection
from oofsg.spec.settings import Settings
from oofsg.spec.soundness import Case, Shortcut, objection
from oofsg_storage.blocks import InlineBlock
from oofsg_storage.database import Database
from oofsg_storage.errors import DamagedBlockError
from oofsg_storage.schema import CandidateBlock, RunRecord


@dataclass(frozen=True)
class EarlierRun:
    id: int
    record: RunRecord
    graphs: int

    @property
    def kept_counts(self) -> bool:
        """A run that ended at single edges has only its census to keep."""
        record = self.record
        had_no_candidates = record.finished and not any(
            level.counted for level in record.levels.values(2)
        )
        return record.counted is not None or (had_no_candidates and bool(record.whole_census))

    def candidates(self) -> Candidates | None:
        """With their counts in its shards, and in its own alphabet."""
        saved = self.record.counted
        return None if saved is None else Candidates.restored(saved, self._alphabet())

    def _alphabet(self) -> _kernel.Alphabet:
        settings = Settings(**self.record.settings)
        return Tiling(settings, pattern_blocks.stored_census(self.record)).alphabet


def take_up(
    database: Database, record: RunRecord, collection: Collection, progress: Progress
) -> EarlierRun | None:
    """The run to build on, if there is one. A run that has yet to begin gets its census.

    A run whose own counts are damaged may start again, so call this before reading its levels.
    """
    settings = Settings(**record.settings)
    _mend(database, record, progress)
    alike = [
        run
        for run in _same_searches(database, settings, collection)
        if _can_be_read(database, run, progress)
    ]
    if not alike:
        return None
    earlier = max(alike, key=lambda run: (run.kept_counts, run.graphs))
    reason = objection(Shortcut.REUSE, Case(settings, record.blanket))
    if reason is None and not earlier.kept_counts:
        reason = "it kept no counts"
    if not record.levels and record.census_progress is None:
        if reason:
            progress.say(f"mining afresh, without run {earlier.id}: {reason}")
        else:
            added = plural(collection.graphs - earlier.graphs, "new graph")
            progress.say(f"reusing run {earlier.id}: its candidates are counted in {added} only")
            record.census_progress = earlier.record.whole_census
    return None if reason else earlier


def cached_counts(record: RunRecord) -> dict[str, InlineBlock | CandidateBlock]:
    """What a run can count again if it is lost, by the attribute that holds it."""
    caches = {
        "census_progress": (record.census_progress or {}).get("counts"),
        "whole_census": (record.whole_census or {}).get("counts"),
        "forecast": record.forecast,
        "counted": record.counted,
    }
    return {name: cache for name, cache in caches.items() if cache is not None}


def _damaged_counts(database: Database, record: RunRecord) -> tuple[set[str], set[str]]:
    """The attributes that can simply be dropped, and those on which the run's work so far rests.

    A level holds counts only for what the forecast left open, and a census may be half taken.
    """
    caches = cached_counts(record).items()
    damaged = {name for name, cache in caches if any(database.damage_below(cache))}
    needed = set() if record.finished else {"forecast" if record.levels else "census_progress"}
    return damaged - needed, damaged & needed


def _mend(database: Database, record: RunRecord, progress: Progress) -> None:
    spare, needed = _damaged_counts(database, record)
    _drop(record, spare, "this run", progress)
    if needed:
        progress.say("dropped the damaged cache of counts of this run, which starts again")
        record.restart(record.threshold)


def _drop(record: RunRecord, attributes: set[str], name: str, progress: Progress) -> None:
    for attribute in attributes:
        setattr(record, attribute, None)
    if attributes:
        progress.say(f"dropped the damaged cache of counts of {name}; no pattern is lost")


def _can_be_read(database: Database, run: EarlierRun, progress: Progress) -> bool:
    """Whether all that a later run takes from it is whole, once a damaged cache is dropped."""
    _drop(run.record, _damaged_counts(database, run.record)[0], f"run {run.id}", progress)
    try:
        if run.kept_counts:
            pattern_blocks.stored_census(run.record)
    except DamagedBlockError:
        progress.say(f"run {run.id} is damaged, and so is not reused; see `oofsg verify`")
        return False
    return True


def _same_searches(
    database: Database, settings: Settings, collection: Collection
) -> list[EarlierRun]:
    """Runs over fewer imports whose support is the same count or share, or between those.

    Any support would be sound, but another has far more candidates than this run needs, or too few.
    """
    population, found = settings.support_measure.population, []
    for number, record in database.catalog.runs.items():
        theirs = Settings(**record.settings)
        if record.imports >= collection.imports or _unsized(theirs) != _unsized(settings):
            continue
        covered = Collection.of(database, record.imports)
        then, now = population(covered, settings.focus), population(collection, settings.focus)
        if (
            theirs.min_support
            <= settings.min_support
            <= -(-theirs.min_support * now // (then or 1))
        ):
            found.append(EarlierRun(number, record, covered.graphs))
    return found


def _unsized(settings: Settings) -> Settings:
    """Without what may have been given as a share of the graphs."""
    return dataclasses.replace(settings, min_support=1, max_support=None, max_complement=None)
