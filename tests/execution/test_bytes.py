"""Budgets count bytes: the peak holds whatever the number and length of an input's parts."""

import itertools
import os
import random
import re
import subprocess
import sys
import threading
from unittest import mock

import pytest

import oofsg
from cases import records
from commands import write_graphs
from large_graphs import shrink
from oofsg import _kernel
from oofsg.base import machine
from oofsg.base.errors import BudgetReached
from oofsg.execution.budget import Budget
from oofsg.execution.guard import MemoryGuard
from oofsg.mining.level import Levels
from runs import molecules, text

MB = 10**6
MEASURED = """
import atexit, sys
atexit.register(lambda: print(open("/proc/self/status").read(), file=sys.stderr))
from oofsg.cli import main
main()
"""
pytestmark = pytest.mark.filterwarnings("ignore::oofsg.InputWarning")
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="reads the peak from /proc")


def measured(*words):
    command = [sys.executable, "-c", MEASURED, *map(str, words)]
    result = subprocess.run(command, capture_output=True, text=True)
    return result, 1024 * int(re.search(r"VmHWM:\s*(\d+)", result.stderr)[1])


def drawn_input(path, chance, long):
    """Some 25 MB of trees, most of which is the text of the part that is `long`."""
    length = chance.choice([100, 3000, 60_000])
    items = 25 * MB // (length + 150)
    graphs = items if long == "name" else chance.choice([1, 2, 50])
    size = 3 if long == "name" else max(3, items // graphs // (3 if long == "id" else 1))
    kinds = chance.choice([40, items // 2, items])

    def spelled(part, number):
        return f"{number}_".ljust(length, "x") if part == long else str(number)

    def label(part):
        return spelled(part, chance.randrange(kinds if part == long else 3))

    with open(path, "w") as file:
        for graph in range(graphs):
            file.write(f"t # {spelled('name', graph)}\n")
            file.writelines(f"v {spelled('id', at)} {label('vertex')}\n" for at in range(size))
            for at in range(1, size):
                ends = spelled("id", at), spelled("id", chance.randrange(at))
                file.write(f"e {ends[0]} {ends[1]} {label('edge')}\n")


@on_linux
@pytest.mark.long
@pytest.mark.parametrize("seed", range(round(12 * float(os.environ.get("OOFSG_EXAMPLES", 1)))))
def test_a_drawn_input_is_mined_or_refused_within_the_budget(tmp_path, seed):
    chance, path = random.Random(seed), tmp_path / "graphs.txt"
    drawn_input(path, chance, ["vertex", "edge", "vertex", "id", "name"][seed % 5])
    question = [["-s", 2], ["-s", 2, "--measure", "mni"], ["--top", 5]][seed % 3]
    flags = "--max-edges", 2, "--store", tmp_path / "store", "-o", os.devnull, "--threads", 2
    result, peak = measured("mine", path, *question, *flags, "--memory", "128MB")
    assert result.returncode == 0 or re.search("too little|Raise --memory", result.stderr)
    assert peak <= 128 * MB


@on_linux
@pytest.mark.long
def test_the_budget_that_a_refusal_names_holds_for_long_labels(tmp_path):
    star = [f"{at}".ljust(60_000, "x") for at in range(12)], [(0, at, "x") for at in range(1, 12)]
    pairs = star[0], [(a, b, "y") for a, b in itertools.combinations(range(12), 2)]
    path = write_graphs(tmp_path / "graphs", [star, pairs])
    words = "mine", path, "-s", 1, "--max-edges", 2, "-o", os.devnull, "--store", tmp_path / "store"
    result, peak = measured(*words, "--memory", "112MB")
    assert result.returncode == 2 and peak <= 112 * MB
    least = int(re.search(r"--memory (\d+)MB", result.stderr)[1])
    result, peak = measured(*words, "--memory", f"{least}MB")
    assert result.returncode == 0 and peak <= least * MB


@on_linux
@pytest.mark.long
def test_a_repetitive_tree_is_refused_within_the_budget_and_fits_the_one_named(tmp_path):
    tree, query = (write_graphs(tmp_path / str(size), [chain(size)]) for size in (100_000, 150))
    words = "find", query, tree, "--trees", "ordered", "--threads", 1
    result, peak = measured(*words, "--memory", "128MB")
    assert "for so repetitive a tree" in result.stderr and peak <= 128 * MB
    least = int(re.search(r"--memory (\d+)MB", result.stderr)[1])
    result, peak = measured(*words, "--memory", f"{least}MB")
    assert "99851" in result.stdout and 128 * MB < peak <= least * MB


def chain(size):
    return ["a"] * size, [(at, at + 1, "x") for at in range(size - 1)]


@pytest.mark.parametrize("embedded", [False, True])
def test_mining_claims_the_tiers_of_a_repetitive_tree(embedded):
    claims = []
    with mock.patch.object(Budget, "claim", lambda _, needed, at_most: claims.append(at_most)):
        oofsg.mine(records([chain(1000)]), 1, trees="ordered", embedded=embedded, max_edges=8)
        assert not claims
        oofsg.mine(records([chain(50_000)]), 1, trees="ordered", embedded=embedded, max_edges=8)
    assert max(claims) > 8 * 50_000 * 8


def test_the_census_of_paths_is_taken_in_shares_that_fit():
    path = list(map(str, range(60))), [(at, at + 1, "x") for at in range(59)]
    sizes, question = [], {"trees": "ordered", "embedded": True, "max_edges": 1}

    def noted(*arguments, take=_kernel.path_census):
        sizes.append(len(rows := take(*arguments)))
        return rows

    with (
        mock.patch.multiple(
            "oofsg.execution.tasks", LEAST_CENSUS_LETTERS=20_000, _CENSUS_COPIES=10**15
        ),
        mock.patch.object(_kernel, "path_census", noted),
    ):
        assert len(oofsg.mine(records([path]), 1, **question)) == 60 * 59 // 2
    assert max(sizes) <= 20_000 < 50_000 < sum(sizes)


@pytest.mark.parametrize("measure", ["graphs", "mni"])
def test_a_census_task_spells_only_the_keys_that_fit(measure):
    labels = [f"{at}".ljust(300, "x") for at in range(20)]
    graphs = records([(labels, [(a, b, "y") for a, b in itertools.combinations(range(20), 2)])])
    expected, sizes = text(oofsg.mine(graphs, 1, max_edges=1, measure=measure)), []

    class Sum(_kernel.CensusSum):
        def add(self, rows):
            sizes.append(len(rows))
            super().add(rows)

    with (
        mock.patch.multiple(
            "oofsg.execution.tasks", LEAST_CENSUS_LETTERS=20_000, _CENSUS_COPIES=10**15
        ),
        mock.patch.object(_kernel, "CensusSum", Sum),
    ):
        assert text(oofsg.mine(graphs, 1, max_edges=1, measure=measure)) == expected
    assert max(sizes) < 30_000 < 100_000 < sum(sizes)


def test_blocks_of_a_graph_with_long_labels_have_fewer_rows(tmp_path, monkeypatch):
    shrink(monkeypatch, 1000, 1200)
    chance, largest = random.Random(1), {}
    edges = [(at, chance.randrange(at), "x") for at in range(1, 2000)]
    for length in 4, 200:
        labels = [f"{at}".ljust(length, "x") for at in range(2000)]
        with oofsg.Store(tmp_path / f"store-{length}") as store:
            store.add(write_graphs(tmp_path / f"graph-{length}", [(labels, edges)]))
            largest[length] = max(piece.file.size for piece in store._store.collection().pieces)
            assert len(store.mine(1, measure="mni", max_edges=1)) == len(edges)
    assert largest[200] < 4 * largest[4]


def test_text_with_long_labels_comes_in_small_pieces():
    labels = [f"{at}".ljust(20_000, "x") for at in range(9)]
    run = oofsg.mine(records([(labels, [(0, at, "y") for at in range(1, 9)])]), 1)
    pieces = list(run._stored.text())
    assert max(map(len, pieces)) < MB
    assert re.findall(rb"t # (\d+)", b"".join(pieces)) == [b"%d" % at for at in range(255)]


def test_the_budget_is_shared_out_again_past_twelve_positions():
    path = records([([f"L{at}" for at in range(16)], [(at, at + 1, "x") for at in range(15)])])
    expected = text(oofsg.mine(path, 1, measure="mni"))
    with (
        mock.patch("oofsg.mining.attempt.SLACK_FOR_SETS", 0),
        mock.patch.object(
            Budget, "for_network", autospec=True, side_effect=Budget.for_network
        ) as asked,
    ):
        assert text(oofsg.mine(path, 1, measure="mni")) == expected
    assert [call.args[3] for call in asked.call_args_list] == [48, 48, 96]


@pytest.fixture
def leak(monkeypatch):
    """The process seems to hold a large host program, and as many more bytes as the one item.

    Its true size is left out, as that falls whenever the garbage of earlier tests is collected.
    """
    leaked = [0]
    monkeypatch.setattr(machine, "resident", lambda: 5000 * MB + leaked[0])
    monkeypatch.setattr("oofsg.execution.guard._SECONDS_BETWEEN_LOOKS", 0)
    monkeypatch.setattr(threading, "enumerate", lambda: [threading.current_thread()])
    return leaked


def test_the_guard_stops_a_leaking_run_which_then_goes_on(tmp_path, leak):
    graphs, check_size = records(molecules(30)), Levels.check_size
    expected = text(oofsg.mine(graphs, 5, memory="200MB"))

    def leaking(levels, level):
        leak[0] = 200 * MB * (level.record.edges == 3)
        check_size(levels, level)

    with mock.patch.object(Levels, "check_size", leaking), pytest.raises(oofsg.Stopped) as stop:
        oofsg.mine(graphs, 5, memory="200MB", store=tmp_path / "store")
    assert "memory budget" in str(stop.value)
    leak[0] = 0
    with oofsg.Store(tmp_path / "store", memory="200MB") as store:
        assert text(store.resume()) == expected


@pytest.mark.parametrize("company", ["thread", "generator"])
def test_the_guard_leaves_a_busy_program_alone_while_the_machine_has_room(
    leak, monkeypatch, company
):
    guard = MemoryGuard(Budget(1, "200MB"), calls_the_program=company == "generator")
    if company == "thread":
        monkeypatch.setattr(threading, "enumerate", lambda: [threading.Thread(name="loader")])
    leak[0] = 300 * MB
    monkeypatch.setattr(machine, "free_memory", lambda: 1000 * MB)
    guard.check()
    monkeypatch.setattr(machine, "free_memory", lambda: 10 * MB)
    with pytest.raises(BudgetReached):
        guard.check()
