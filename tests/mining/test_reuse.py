"""Mining again after an import: the result of a fresh run, for less counting."""

import contextlib
import random
import shutil
from pathlib import Path
from unittest import mock

import pytest
from hypothesis import given
from hypothesis import strategies as st

import oofsg
from cases import METHODS, collections, counting_by, cramped, examples, records
from commands import oofsg_command, write_graphs
from oofsg.execution.tasks import CensusTask, CountTask
from runs import SEARCHES, molecules, stopping_at, text

pytestmark = pytest.mark.filterwarnings("ignore::oofsg.InputWarning")


@contextlib.contextmanager
def watching():
    """Yields the numbers of the shards that tasks work on, and what is said."""
    shards, said = set(), []

    def watched(kind):
        def run(task, worker, run=kind.run):
            shards.add(task.part.number)
            return run(task, worker)

        return mock.patch.object(kind, "run", run)

    with (
        watched(CensusTask),
        watched(CountTask),
        mock.patch("oofsg.progress.events.Progress.say", said.append),
    ):
        yield shards, said


def grow(folder, imports, support, **wanted):
    """Mines after each import, and compares with a fresh run. Returns what the last one did."""
    with oofsg.Store(folder) as store:
        for count, graphs in enumerate(imports, 1):
            store.add(graphs)
            with watching() as (shards, said):
                run = store.mine(support, **wanted)
            so_far = [graph for graphs in imports[:count] for graph in graphs]
            assert text(run) == text(oofsg.mine(so_far, support, **wanted))
        assert store.verify()
    return shards, " ".join(said)


@examples(8)
@given(
    st.lists(collections(), min_size=3, max_size=4),
    st.sampled_from([1, 2, 3, "30%", "50%"]),
    st.sampled_from([{}, {"directed": True}, {"canonical": "dfs"}]),
    st.sampled_from([{}, {"shape": "tree"}, {"delta": 0, "max_edges": 4}, {"min_edges": 0}]),
    st.sampled_from(["join", "join", *METHODS]),
    st.booleans(),
)
@pytest.mark.long
def test_reuse_changes_no_result(tmp_path_factory, parts, support, mode, wanted, method, tight):
    """So few graphs change the order of the labels, and which are frequent, at every import."""
    wanted = {"max_edges": 6} | mode | wanted
    with counting_by(method), cramped() if tight else contextlib.nullcontext():
        _, said = grow(tmp_path_factory.mktemp("s"), list(map(records, parts)), support, **wanted)
    assert "reusing run" in said


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("support", [4, "12%"])
def test_wildcards_when_types_become_frequent_or_rare(tmp_path, support, directed):
    chance = random.Random(5)

    def stars(count, labels):
        return records(
            (
                ["hub", *chance.choices(labels, k=11)],
                [(*chance.sample([0, at], 2), "x") for at in range(1, 12)] + [(1, 2, "y")],
            )
            for _ in range(count)
        )

    imports = [stars(20, "abcdefghijklmnop"), stars(9, "abqr"), stars(30, "mnopqrstuvwxyz")]
    grow(tmp_path, imports, support, max_edges=3, directed=directed)


@pytest.mark.parametrize("support", [6, "10%"])
def test_known_candidates_are_counted_in_the_new_shards_only(tmp_path, support):
    graphs = records(molecules(60))
    more = records([(["C", "C"], [(0, 1, "x")])] * 3)
    shards, said = grow(tmp_path, [graphs, more, more[:2]], support)
    assert shards == {2}
    assert said == "reusing run 2: its candidates are counted in 2 new graphs only"


def test_old_shards_are_read_for_new_candidates(tmp_path):
    rare = records([(list("PQRS"), [(0, 1, "x"), (1, 2, "x"), (2, 3, "x")])] * 3)
    shards, said = grow(tmp_path, [records(molecules(30)) + rare, rare], 6)
    assert shards == {0, 1}
    assert "reusing run 1" in said


@pytest.mark.parametrize("wanted", [*SEARCHES, {"measure": "mni", "max_edges": 2}], ids=str)
@pytest.mark.long
def test_every_search_reuses_or_says_why_not(tmp_path, wanted):
    graphs = records(molecules(24, size=9), classes="ab" * 12)
    _, said = grow(tmp_path, [graphs[:18], graphs[18:]], 4, **wanted)
    unsound = wanted.keys() & {
        "closed",
        "linear",
        "top",
        "measure",
        "induced",
        "missing_edges",
        "taxonomy",
    }
    assert said.startswith("mining afresh, without run 1: " if unsound else "reusing run 1")


def test_another_search_is_not_reused(tmp_path):
    with oofsg.Store(tmp_path) as store:
        store.add(records(molecules(30)))
        store.mine(6, directed=True)
        store.mine(20)
        store.add(records(molecules(5, seed=2)))
        with watching() as (_, said):
            store.mine(6)
    assert said == []


def test_a_reusing_run_resumes_even_without_the_earlier_one(tmp_path):
    graphs = records(molecules(60, size=9))
    expected = text(oofsg.mine(graphs, "15%"))
    with mock.patch("oofsg.readers.core.batching.SHARD_ROWS", 200), oofsg.Store(tmp_path) as store:
        store.add(graphs[:30])
        store.mine("15%")
        store.add(graphs[30:])
        for stops in range(200):
            with stopping_at(2), contextlib.suppress(oofsg.Stopped):
                run = store.mine("15%")
                break
            if stops == 4:
                store.drop(1)
    assert stops > 4
    assert text(run) == expected


def test_a_run_that_was_interrupted_is_reused_once_it_has_finished(tmp_path):
    graphs = records(molecules(60, size=9))
    with oofsg.Store(tmp_path) as store, watching() as (_, said):
        store.add(graphs[:50])
        with pytest.raises(oofsg.Stopped):
            store.mine(6, max_patterns=40)
        store.add(graphs[50:55])
        store.drop(store.mine(6).id)
        store.resume(1)
        store.add(graphs[55:])
        run = store.mine(6)
    told = [line.partition(":")[0] for line in said if "run 1" in line]
    assert told == ["mining afresh, without run 1", "reusing run 1"]
    assert text(run) == text(oofsg.mine(graphs, 6))


@pytest.mark.long
def test_an_import_is_taken_back(tmp_path):
    store, files = ["--store", tmp_path / "store"], []
    for seed in range(3):
        files.append(write_graphs(tmp_path / f"{seed}.txt", molecules(20, size=8, seed=seed)))
        oofsg_command("import", files[-1], *store)
        if seed < 2:
            told = oofsg_command("mine", "-s", "25%", *store).stderr
    assert "reusing run 1" in told
    assert "in runs 1, 2." in oofsg_command("drop", "--import", 1, *store, status=1).stderr
    assert "has no import 4" in oofsg_command("drop", "--import", 4, *store, status=1).stderr
    oofsg_command("drop", *store, status=2)
    oofsg_command("drop", "--run", 2, *store)
    assert "moved up" in oofsg_command("drop", "--import", 2, *store).stderr
    assert len(list((tmp_path / "store" / "blobs").iterdir())) == 2
    again = oofsg_command("mine", "-s", "25%", *store)
    assert "reusing run 1" in again.stderr
    assert again.stdout == oofsg_command("mine", files[0], files[2], "-s", "25%").stdout


def test_a_dropped_import_can_be_added_again(tmp_path):
    first, second = records(molecules(5)), records(molecules(7, seed=2))
    with oofsg.Store(tmp_path) as store:
        store.add(first)
        store.add(second)
    with oofsg.Store(tmp_path) as store:
        assert store.drop_import(1) == 5
        assert (store.add(second), store.add(first)) == (0, 5)
        assert [store.drop_import(1), store.drop_import(1), store.status()["graphs"]] == [7, 5, 0]
        with pytest.raises(oofsg.UsageError, match="whole number"):
            store.drop_import("1")


def test_a_run_of_release_1_kept_no_counts(tmp_path):
    fixture = Path(__file__).parents[1] / "fixtures" / "release-1.0.0" / "molecules.oofsg"
    with oofsg.Store(shutil.copytree(fixture, tmp_path / "store")) as store:
        settings = store.status()["runs"][0]["settings"]
        store.add(records(molecules(2)))
        with watching() as (shards, said):
            store.mine(settings["min_support"], max_edges=settings["max_edges"])
    assert said == ["mining afresh, without run 1: it kept no counts"]
    assert shards == {0, 1}
