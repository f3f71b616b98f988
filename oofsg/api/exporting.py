"""Writes a run's patterns, after checking that the format suits the run and the memory budget.

A target inside the run's own store is refused.
"""

from oofsg.base.atomic import Target
from oofsg.base.overlap import check_apart
from oofsg.execution.budget import Budget
from oofsg.results.stored_run import StoredRun
from oofsg.results.view import RunView
from oofsg.writers import targets


def check_budget(budget: Budget, target: Target, to: str | None) -> None:
    budget.require(targets.least_memory(target, to), "for this output format")
    targets.load_libraries(target, to, budget.memory)


def export(run: StoredRun, target: Target, to: str | None, where: bool) -> None:
    check_apart(target, store=run.store_path)
    check_budget(run.budget, target, to)
    targets.check_run(run.settings, target, to, where)
    targets.write_run(RunView(run), target, to, where)
