"""Finds or starts the run for some settings, and sets it to work."""

import dataclasses
from contextlib import ExitStack

from oofsg._errors import need
from oofsg.engine import mining, pruning
from oofsg.engine.budget import Budget
from oofsg.engine.collection import Collection
from oofsg.engine.context import Context
from oofsg.engine.control import Clock, Progress
from oofsg.engine.executor import Executor, Threads
from oofsg.engine.settings import Settings
from oofsg.engine.shelf import Shelf
from oofsg.engine.site import Site
from oofsg_storage.database import Database
from oofsg_storage.schema import Catalog, RunRecord


def run_for(catalog: Catalog, settings: Settings, collection: Collection) -> int:
    """The id of the run with these settings and graphs, which is added if there is none."""
    for number, record in catalog.runs.items():
        if record.imports == collection.imports and Settings(**record.settings) == settings:
            return int(number)
    threshold = settings.min_support
    if settings.closes_in:
        graphs = collection.graphs if settings.focus is None else collection.classes[settings.focus]
        threshold = max(threshold, graphs // 2)
    blanket = settings.may_prune and pruning.pays_from_the_start(settings)
    number, catalog.next_run = catalog.next_run, catalog.next_run + 1
    catalog.runs[number] = RunRecord(
        dataclasses.asdict(settings), collection.imports, threshold, blanket
    )
    return number


def carry_out(
    database: Database,
    record: RunRecord,
    budget: Budget,
    clock: Clock,
    progress: Progress,
    cluster: object,
) -> None:
    collection, settings = Collection.of(database, record.imports), Settings(**record.settings)
    shelf = Shelf(database.scratch, budget.disk(database.scratch))
    threads = Threads(Site(shelf), budget.threads, clock)
    executor: Executor = threads
    with ExitStack() as stack:
        if cluster is not None:
            need("distributed", "cluster", "--cluster")
            from oofsg.engine.cluster.coordinator import connect

            limits = budget.given_disk, collection.largest_shard
            executor = stack.enter_context(connect(cluster, clock, progress, *limits))
        mining.mine(
            Context(
                database, record, settings, collection, budget, clock, progress, threads, executor
            )
        )
