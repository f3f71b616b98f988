"""Decides when a search for closed patterns prunes by blankets, which never changes the result.

A pattern's blanket is every way to add one edge to it, and counting it takes about ten times the
candidates of a plain search, which pays only where few graphs share large parts. A step of the
blanket is forced if it extends every instance, and also closes a cycle, is a bridge, or ends at a
label that is unique in its graph. Every closed descendant contains a forced step, so only the
children up to the first such step are grown, and none if the forced steps give a smaller code. That
is how Figure 9 of Takigawa and Mamitsuka (2011) prunes, whereas their Proposition 1 prunes all
other steps and so loses patterns.
"""

from contextlib import closing
from dataclasses import replace
from typing import Any

from oofsg import _kernel
from oofsg.engine import pattern_blocks
from oofsg.engine.tiling import Tiling
from oofsg.execution.executor import Executor
from oofsg.execution.tasks import RefineTask
from oofsg.mining.problem import Problem
from oofsg.shards.collection import Collection
from oofsg.spec.settings import Settings
from oofsg.spec.soundness import Case, Shortcut, allows
from oofsg_storage.schema import LevelRecord, RunRecord

MANY_GRAPHS = 500  # an edge seldom extends every instance in so many

# These are shares of a level's patterns that have their parents' support. What pruning saves
# compounds from level to level, so a fifth soon repays even a tenfold cost for each pattern.
TO_PAY, TO_TRY = 0.2, 0.05


def are_raced(settings: Settings) -> bool:
    """Whether pruning is allowed, but may cost any multiple of a plain search: see `race.py`."""
    case = Case(settings, blanket=True)
    is_bounded = allows(Shortcut.WHOLE_BLANKETS, case) and not allows(Shortcut.PAST_LIMITS, case)
    return allows(Shortcut.BLANKETS, case) and not (is_bounded and settings.shape == "any")


def pay_from_the_start(settings: Settings) -> bool:
    may_prune = allows(Shortcut.BLANKETS, Case(settings)) and not are_raced(settings)
    return may_prune and settings.min_support < MANY_GRAPHS


def would_pay_without_bounds(settings: Settings) -> bool:
    """Whether only the bounds on degrees, diameter or density keep it from pruning at once."""
    bounds: dict[str, Any] = dict.fromkeys(settings.kind.bounds.given())
    return bool(bounds) and pay_from_the_start(replace(settings, **bounds))


def bring_the_score_bound(settings: Settings) -> bool:
    """Whether only the pruning search may bound scores, and so can pay without a forced step."""
    plain, pruning = Case(settings), Case(settings, blanket=True)
    return allows(Shortcut.SCORE_BOUND, pruning) and not allows(Shortcut.SCORE_BOUND, plain)


def refine_labels(collection: Collection, tiling: Tiling, executor: Executor) -> bytes:
    """Labels split as far as edges tell vertices apart. The more are unique, the more is pruned."""
    if not allows(Shortcut.WHOLE_BLANKETS, Case(tiling.settings, blanket=True)):
        return b""
    refiner, shards = _kernel.LabelRefiner(tiling.alphabet), collection.shards
    with closing(executor.map(RefineTask(shard, tiling) for shard in shards)) as results:
        for saved in results:
            refiner.add(saved)
    return refiner.save()


def size_of(level: LevelRecord) -> int:
    return sum(block.size for block in level.blocks.values())


def would_pay(problem: Problem, record: RunRecord, edges: int, *, on_trial: bool = False) -> bool:
    """Whether so many patterns of a finished level have their parents' support that pruning pays.

    A search that is `on_trial` has an allowance, and so risks less.
    """
    level, parents, redundant = record.levels[edges], record.levels[edges - 1].blocks.values(), 0
    for span, block in level.blocks.items():
        supports = pattern_blocks.load(parents[span[0]], problem.alphabet).supports()
        children = pattern_blocks.load(block, problem.alphabet)
        pairs = zip(children.supports(), children.parents(), strict=True)
        redundant += sum(support == supports[parent] for support, parent in pairs)
    return redundant >= (TO_TRY if on_trial else TO_PAY) * size_of(level)
