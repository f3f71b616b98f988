"""Finds or starts the run for some settings, and sees it through its attempts."""

import dataclasses

from oofsg.engine.budget import Budget
from oofsg.engine.clock import Clock
from oofsg.engine.cluster.connecting import connected
from oofsg.engine.collection import Collection
from oofsg.engine.executor import Executor, Threads
from oofsg.engine.instance_cache import InstanceCache
from oofsg.engine.progress import Progress
from oofsg.engine.settings import Settings
from oofsg.engine.soundness import Case, Shortcut, allows
from oofsg.engine.worker import Worker
from oofsg.mining import blankets, reuse
from oofsg.mining.attempt import Attempt
from oofsg.mining.checkpoints import Checkpoints
from oofsg.mining.selection import lacks_top
from oofsg.results.significance import VALUE_BYTES, must_be_mined_again
from oofsg_storage.database import Database
from oofsg_storage.schema import Catalog, RunRecord


def run_for(catalog: Catalog, settings: Settings, collection: Collection) -> int:
    """The id of the run with these settings and graphs, which is added if there is none."""
    for number, record in catalog.runs.items():
        if record.imports == collection.imports and Settings(**record.settings) == settings:
            return int(number)
    threshold = settings.min_support
    if allows(Shortcut.HIGHER_THRESHOLD, Case(settings)):
        population = settings.support_measure.population(collection, settings.focus)
        threshold = max(threshold, min(population, settings.max_support or population) // 2)
    number, catalog.next_run = catalog.next_run, catalog.next_run + 1
    catalog.runs[number] = RunRecord(
        dataclasses.asdict(settings),
        collection.imports,
        threshold,
        blankets.pay_from_the_start(settings),
    )
    return number


def reopen_if_wrong(database: Database, record: RunRecord, progress: Progress) -> None:
    if must_be_mined_again(record, Collection.of(database, record.imports)):
        progress.say("the stored run counted graphs with no class as another class: mining again")
        record.finished = False
        record.restart(record.threshold)
        database.commit()


def carry_out(
    database: Database,
    record: RunRecord,
    budget: Budget,
    clock: Clock,
    progress: Progress,
    cluster: object,
) -> None:
    """Bring a run to its end, from wherever it stands."""
    collection = Collection.of(database, record.imports)
    settings = Settings(**record.settings)
    if collection.measured and settings.max_p is not None:
        budget = budget.less(VALUE_BYTES * collection.graphs, "to mine and to rank the values")
    instances = InstanceCache(database.scratch, budget.disk(database.scratch))
    threads = Threads(Worker(instances), budget.threads, clock)
    limits = budget.given_disk, settings.support_measure.largest_load(collection)
    with connected(cluster, clock, progress, database.scratch, *limits) as coordinator:
        executor: Executor = coordinator or threads
        checkpoints = Checkpoints(database, record, instances, budget, clock)
        earlier = reuse.take_up(database, record, collection, progress)
        while not record.finished:
            attempt = Attempt(collection, budget, threads, executor, checkpoints, progress, earlier)
            _finish_or_restart(record, attempt.run(), progress)
            earlier = None  # a further attempt prunes, and so cannot build on it
            executor.release(None)
            checkpoints.commit()


def _finish_or_restart(record: RunRecord, found: int | None, progress: Progress) -> None:
    settings = Settings(**record.settings)
    if found is None:
        progress.say("many patterns are not closed: starting again with pruning")
        record.blanket = True
        record.restart(record.threshold)
    elif lacks_top(record, found):
        record.restart(max(settings.min_support, record.threshold // 2))
    else:
        record.finished = True
