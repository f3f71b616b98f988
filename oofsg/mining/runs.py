"""Finds or starts the run for some settings, and makes attempts until that run is finished."""

import dataclasses

from oofsg.execution.budget import Budget
from oofsg.execution.clock import Clock
from oofsg.execution.cluster.connecting import connected
from oofsg.execution.executor import Executor, Threads
from oofsg.execution.guard import MemoryGuard
from oofsg.execution.instance_cache import InstanceCache
from oofsg.execution.worker import Worker
from oofsg.mining import blankets, reuse
from oofsg.mining.attempt import Attempt
from oofsg.mining.checkpoints import Checkpoints
from oofsg.mining.selection.stages import first_threshold
from oofsg.progress.events import Progress
from oofsg.results.significance import memory_by_graph, must_be_mined_again
from oofsg.shards.collection import Collection
from oofsg.spec.settings import Settings
from oofsg.spec.soundness import Case, Shortcut, allows
from oofsg_storage.database import Database
from oofsg_storage.schema import Catalog, RunRecord


def run_for(catalog: Catalog, settings: Settings, collection: Collection) -> int:
    """The id of the run with these settings and graphs, which is added if there is none."""
    for number, record in catalog.runs.items():
        if record.imports == collection.imports and Settings(**record.settings) == settings:
            return int(number)
    number, catalog.next_run = catalog.next_run, catalog.next_run + 1
    from_query = allows(Shortcut.FROM_QUERY, Case(settings))
    record = catalog.runs[number] = RunRecord(
        dataclasses.asdict(settings),
        collection.imports,
        first_threshold(settings, collection),
        blankets.pay_from_the_start(settings) and not from_query,
    )
    record.from_query = from_query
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
    *,
    may_grow: bool = True,
) -> None:
    """Bring a run to its end, from wherever it stands."""
    collection = Collection.of(database, record.imports)
    settings = Settings(**record.settings)
    clock.guard = MemoryGuard(budget).check  # before setting aside what the process will hold
    size, purpose = memory_by_graph(settings, collection)
    if size:
        budget = budget.less(size, purpose)
    instances = InstanceCache(database.scratch, budget.disk(database.scratch))
    threads = Threads(Worker(instances), budget.threads, clock)
    threads.worker.stop.claim_memory_from(budget.claim)
    with connected(cluster, clock, progress, database.scratch, budget.given_disk) as coordinator:
        executor: Executor = coordinator or threads
        earlier = reuse.take_up(database, record, collection, progress)
        checkpoints = Checkpoints(database, record, instances, budget, clock)
        while not record.finished:
            attempt = Attempt(
                collection, budget, threads, executor, checkpoints, progress, earlier, may_grow
            )
            if retry := attempt.run():
                if retry.reason:
                    progress.say(retry.reason)
                record.restart(retry.threshold)
                if len(settings.kind.census_passes) == 1:  # Only the last pass is kept whole.
                    record.census_progress = record.whole_census
            else:
                record.finished = True
            earlier = None  # a further attempt prunes, and so cannot build on it
            executor.release(None)
            checkpoints.commit()
