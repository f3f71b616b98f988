"""Inputs and tools for tests that stop, damage and compare whole runs."""

import contextlib
import itertools
import random
from unittest import mock

import oofsg
from cases import records
from oofsg.execution.clock import Clock
from oofsg.mining.subtrees.task import SubtreeTask


def molecules(count, size=14, seed=1):
    chance = random.Random(seed)
    return [
        (
            chance.choices("CCCNO", k=size),
            [(chance.randrange(max(0, at - 2), at), at, "x") for at in range(1, size)]
            + [(0, size - 1, "y")],
        )
        for _ in range(count)
    ]


def text(run):
    return b"".join(run._view.text())


@contextlib.contextmanager
def stopping_at(check):
    """The time limit strikes at this look at the clock."""
    looks = itertools.count(1)

    def look(_):
        if next(looks) >= check:
            raise oofsg.Stopped("Stopped at the time limit.")

    with mock.patch.object(Clock, "check", look):
        yield


@contextlib.contextmanager
def watching_subtrees():
    """Gives a list that gets what each task on subtrees finds."""
    results, run = [], SubtreeTask.run

    def noted(*arguments):
        results.append(result := run(*arguments))
        return result

    with mock.patch.object(SubtreeTask, "run", noted):
        yield results


SEARCHES = [
    {},
    {"directed": True, "canonical": "dfs"},
    {"closed": True},
    {"delta": 0.3, "max_edges": 4},
    {"linear": True, "max_edges": 2, "maximal": True},
    {"top": 15, "min_edges": 3},
    {"shape": "path", "containing": records([(["N", "C"], [(0, 1, "x")])])},
    {"focus": "a", "max_complement": 3},
    {"measure": "mni", "max_edges": 4},
    {"induced": True, "maximal": True},
    {"taxonomy": {"N": "hetero", "O": "hetero", "y": "x"}, "max_edges": 4},
    {"rings": "3-8", "closed": True},
    {"min_connectivity": 2, "closed": True, "min_edges": 0},
    {"missing_edges": 1, "edge_support": 3, "max_edges": 2},
    {"quasi_clique": 0.5, "max_vertices": 4, "closed": True},
    {"induced": True, "unconnected": True, "max_vertices": 3},
]


def flip(path):
    data = bytearray(path.read_bytes())
    data[len(data) // 2] ^= 0x10
    path.write_bytes(data)


def store_of(run):
    """The run's store, opened to read."""
    return oofsg.Store(run._stored.store_path, read_only=True)
