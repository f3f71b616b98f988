"""Counts of work on fixed inputs, so that no feature makes plain runs dearer unnoticed.

Each limit lies about a quarter above the count. Raise one only for a reason, and lower it when the
count has fallen.
"""

import subprocess
import sys
from typing import NamedTuple
from unittest import mock

import pytest

import oofsg
from cases import records
from commands import write_graphs
from oofsg import _kernel
from oofsg.mining.selection import registry, stages
from oofsg.spec.settings import Settings
from runs import molecules, watching_subtrees


class Work(NamedTuple):
    calls: int  # of joins, at most: the nodes of all plans, once for each shard
    joined: int  # rows
    searched: int  # rows of subtrees, with those on the way to their roots
    instances: int  # bytes written
    store: int  # bytes at the end


def many_types(folder):
    oofsg.generate(folder / "graphs.txt", 3000, seed=6)
    return folder / "graphs.txt"


CASES = {
    "common patterns": (
        lambda _: records(molecules(500) * 40),
        {"min_support": "10%"},
        Work(5300, 3_100_000, 0, 0, 2_900_000),
    ),
    "few patterns": (
        lambda _: records(molecules(1000)),
        {"min_support": 30},
        Work(7900, 155_000, 0, 1_350_000, 530_000),
    ),
    "rare patterns": (
        lambda _: records(molecules(2000, size=20)),
        {"min_support": 8},
        Work(4500, 265_000, 1_170_000, 2_300_000, 1_600_000),
    ),
    "many types": (
        many_types,
        {"min_support": "1%", "directed": True, "max_edges": 5},
        Work(0, 0, 570_000, 0, 1_220_000),
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_a_plain_run_does_no_more_work(case, tmp_path):
    make, options, most = CASES[case]
    count, counts = _kernel.count, []

    def counted(tiles, plan, *arguments):
        done = count(tiles, plan, *arguments)
        counts.append((len(plan), done.tally.instances))
        return done

    with (
        oofsg.Store(tmp_path / "store", threads=1, memory="2GB") as store,
        mock.patch.object(_kernel, "count", counted),
        watching_subtrees() as subtrees,
    ):
        store.add(make(tmp_path))
        levels = store.mine(**options).levels
    done = Work(
        sum(nodes for nodes, _ in counts),
        sum(rows for _, rows in counts),
        sum(found.rows for found in subtrees),
        sum(level.disk for level in levels),
        sum(file.stat().st_size for file in (tmp_path / "store").rglob("*") if file.is_file()),
    )
    assert done.joined + done.searched > 0
    assert all(spent <= limit for spent, limit in zip(done, most, strict=True)), done


LOADED = """
import atexit, sys
import ZODB, BTrees.OOBTree, click
before = set(sys.modules)
atexit.register(lambda: print(*sys.modules.keys() - before))
from oofsg.cli import main
main()
"""


def test_a_small_run_loads_few_modules(tmp_path):
    graphs = write_graphs(tmp_path / "graphs.txt", molecules(10))
    command = [sys.executable, "-c", LOADED, "mine", graphs, "-s", "5", "-o", tmp_path / "out.txt"]
    loaded = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    own = [name for name in loaded if name.startswith("oofsg")]
    assert "oofsg.mining.loop" in own
    assert len(own) <= 205, own
    assert len(loaded) - len(own) <= 58, sorted({*loaded} - {*own})
    slow = {"numpy", "pathlib", "subprocess", "multiprocessing", "oofsg.mining.subtrees.task"}
    assert not slow & {*loaded}


@pytest.mark.parametrize("shape", ["any", "tree", "path", "clique"])
def test_the_stages_that_a_plain_run_does_not_load_would_not_apply(shape):
    values = 2, True, "dfs", shape, 0
    settings = Settings(**dict(zip(stages.PLAIN, values, strict=True)))
    applying = [stage for stage in registry.STAGES if stage.applies(settings)]
    assert stages.stages_for(settings) == applying
