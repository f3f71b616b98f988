"""Makes small inputs take the paths of large ones. None of this may change a result."""

import contextlib
from unittest import mock

from cases import METHODS, laid_out
from oofsg.execution.budget import Shares
from oofsg.mining.subtrees.flat_shards import Room


def _within(module, **constants):
    return {f"oofsg.{module}.{name}": value for name, value in constants.items()}


_EARLY = _within("mining.race", LEAST_LEVEL=0) | _within("mining.blankets", TO_TRY=0)


def _guessing(room, deviations):
    """Every task of subtrees begins with a sample of half the graphs."""
    return (
        _within("mining.subtrees.choosing", ALWAYS=True)
        | _within("mining.subtrees.flat_shards.Room", of=lambda *_: room)
        | _within("mining.subtrees.samples", share_for=lambda *_: 0.5, DEVIATIONS=deviations)
        | _within(
            "mining.subtrees.growing.SubtreeGrower", _can_be_searched_at_once=lambda *_: False
        )
    )


def _least_shares(budget, *_):
    """One block of candidates in hand, and no tile kept between passes."""
    return Shares(budget.threads, 1, 0)


LIMITS = {
    "least memory": _within("execution.budget.Budget", for_shards=_least_shares),
    **{method: _within("engine.tuning", **constants) for method, constants in METHODS.items()},
    "tiny chunks": _within("engine.tuning", ROW_BYTES=1500) | _within("execution.budget", HEAVY=4),
    "tiny blocks": _within("execution.budget", MOST_NODES=40, MOST_DISCOVERIES=30)
    | _within("mining.level", _TYPES_IN_A_BLOCK=3),
    "tiny spans": _within("mining.spans", _MOST_PATTERNS=8),
    "split census": _within("mining.census", MOST_BYTES=500),
    "forecast": _within("mining.forecast", LEAST_IN_SAMPLE=1, LARGEST_SHARE=1, DEVIATIONS=[0, 0]),
    "late pruning": _within("mining.blankets", MANY_GRAPHS=0)
    | _within("mining.race", LEAST_LEVEL=4),
    "early pruning": _EARLY
    | _within("mining.race", TO_KEEP=0)
    | _within("mining.closures", WORK_AT_ONCE=1),
    "no closures": _EARLY | _within("mining.closures", MEMORY_SHARE=0),
    "no descent": _EARLY | _within("mining.descent", MEMORY_SHARE=0),
    "many turns": _EARLY | _within("mining.race", TO_KEEP=1, FREE_WORK=0),
    "no pruning": _within("mining.blankets", MANY_GRAPHS=0),
    "tiny selection": _within(
        "mining.selection.supergraphs",
        _MOST_STEPS_WAITING=200,
        _STEPS_TAKEN_APART=20,
        _EDGES_IN_A_SHARD=40,
    )
    | _within("mining.selection.containing", _EDGES_IN_A_SHARD=20)
    | _within("mining.selection.too_general", _PATTERNS_AT_ONCE=6, _LEAST_IN_A_RANGE=2)
    | _within("mining.landing", STEPS_AT_ONCE=10)
    | _within("mining.selection.greedy_cover", FIRST_BATCH=2),
    "no look-ahead": _within("mining.selection.ahead", FIRST_STEPS=0, SHARE=0, _LARGE_ROWS=10**9),
    "look-ahead in turns": _within("mining.selection.ahead", FIRST_STEPS=2000, SLICE_STEPS=2000),
    "filter on trial": _within("mining.selection.containing", MANY_PATTERNS=2, FILTER_GAIN=2),
    "subtrees": _within("mining.subtrees.choosing", ALWAYS=True),
    "tiny subtrees": _within("mining.subtrees.choosing", ALWAYS=True)
    | _within("mining.subtrees.pacing", UNBANDED_PATTERNS=20, LEAST_IN_A_BAND=30)
    | _within("mining.subtrees.growing", MOST_ROOTS=5)
    | _within("mining.subtrees.task", MOST_INSTANCES=20, CROWD=(12, 4))
    | _within("mining.subtrees.task", LEAST_PATTERNS=12, SPACE_PER_PATTERN=10**9),
    "cramped subtrees": _within("mining.subtrees.choosing", ALWAYS=True)
    | _within("mining.subtrees.flat_shards.Room", of=lambda *_: Room(24_000, 600)),
    "no whole census": _within("mining.selection.whole_census", LEAST_VERTICES=99),
    "census on disk": _within("execution.worker", _SHARE_BESIDE_NETWORK=0)
    | _within("mining.selection.whole_census", FEWEST_SETS=20),
    "many ranges": _within("measures.occurrences.members", _ROWS_IN_A_SMALL_RANGE=12),
    "guessed subtrees": _guessing(Room(10**6, 600), (1, 2)),
    "badly guessed subtrees": _guessing(Room(40_000, 0), (0, 0))
    | _within("mining.subtrees.task", CROWD=(12, 4), MOST_ROWS_GUESSED=2000),
    "checkpoints": _within("execution.clock", CHECKPOINT_SECONDS=0),
    "packs": _within("mining.checkpoints", STALE_MEANWHILE=3000, _STALE_AT_END=0),
}
SUBTREES = [
    "subtrees",
    "tiny subtrees",
    "cramped subtrees",
    "guessed subtrees",
    "badly guessed subtrees",
]
# How many ranges of vertices, and the bytes of the cache.
NETWORKS = {"vertex ranges": (3, None), "network on disk": (1, 150), "ranges on disk": (5, 2)}

_PRUNING = "late pruning", "no pruning", "early pruning", "no closures", "no descent", "many turns"

# The share of the cases that get each. The dear ones are rare.
_SHARES = {
    "least memory": 0.3,
    "tiny chunks": 0.5,
    "tiny blocks": 0.15,
    "tiny spans": 0.15,
    "split census": 0.05,
    "forecast": 0.4,
    "tiny selection": 0.3,
    "no look-ahead": 0.3,
    "look-ahead in turns": 0.3,
    "filter on trial": 0.3,
    "checkpoints": 0.03,
    "packs": 0.01,
}


def draw_limits(random, graphs):
    """Names for `limited`."""
    names = [name for name, share in _SHARES.items() if random.random() < share]
    # Slices make a task of each step in each graph, and checkpoints a commit of each task.
    slices = graphs <= 6 and "checkpoints" not in names
    names += random.choices([None, *METHODS], [10, 3, 6, 6, 4, slices])
    names += random.choices([None, *_PRUNING], [4, 2, 1, 5, 2, 1, 2])
    names += random.choices([None, *NETWORKS], [4, 2, 2, 1])
    names += random.choices([None, *SUBTREES], [5, 1, 1, 1, 1, 1])
    return [name for name in names if name]


def draw_for_occurrences(random):
    """Further names, which would take memory from the other measures."""
    names = "no whole census", "census on disk", "many ranges"
    return [name for name in names if random.random() < 0.4]


def draw_budget(random):
    """Keywords of `oofsg.Store`."""
    return {
        "threads": random.randint(1, 2),
        "disk": random.choice([0, 600, 10**9]),
        "memory": "2GB",
    }


def layout(shard_rows, large_rows):
    """The constants for an import. A graph of more than `large_rows` is stored in blocks."""
    large = _within("readers.core.assembly", LARGE_ROWS=large_rows, BLOCK_ROWS=2 * large_rows)
    return _within("readers.core.batching", SHARD_ROWS=shard_rows) | large


@contextlib.contextmanager
def limited(names, constants=None, vertices=0):
    """`vertices` is the number of all that are mined."""
    with contextlib.ExitStack() as stack:
        for name in names:
            if name in NETWORKS:
                ranges, cache = NETWORKS[name]
                stack.enter_context(laid_out(vertices // ranges + 1, cache))
            else:
                constants = LIMITS[name] | (constants or {})
        for target, value in (constants or {}).items():
            stack.enter_context(mock.patch(target, value))
        yield
