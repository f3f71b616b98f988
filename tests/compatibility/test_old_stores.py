"""Every release must open the stores of every earlier one. Never regenerate these fixtures.

version-1.oofsg holds examples/drugs.csv with its classes, and then one graph with no class. Run 1
is finished and closed. Run 2 covers both imports and stopped within level 4, with stored instances.
tests/fixtures/README.md describes the others.
"""

import shutil
import warnings

import pytest

import observing
import oofsg
from recorded import FIXTURES, INPUTS, RELEASE, assert_as_recorded, copy_of, recording

STORES = ["molecules", "multigraphs", "rna", "unfinished", "unfinished-import", "waiting-request"]
RUNS = recording("runs")  # each run's store, id and the keywords that started it
UNFINISHED = [name for name, run in RUNS.items() if run["store"] == "unfinished"]

# A damaged block of instances is only a warning, as a run can rebuild it.
strictly = pytest.mark.filterwarnings("error::oofsg.InputWarning")


@pytest.fixture
def store(tmp_path):
    with oofsg.Store(shutil.copytree(FIXTURES / "version-1.oofsg", tmp_path / "store")) as opened:
        yield opened


def found(run):
    return {pattern.key: pattern.support for pattern in run}


@pytest.mark.filterwarnings("error::oofsg.InputWarning")
def test_version_1_is_whole(store):
    store.verify()
    status = store.status()
    assert (status["graphs"], status["classes"]) == (21, {"heart": 6, "infection": 6, "pain": 8})
    assert [(run["finished"], run["graphs"]) for run in status["runs"]] == [(True, 20), (False, 21)]
    assert status["disk"]["instances"] > 0


def test_a_finished_run_of_version_1_reads_as_it_did(store):
    run = store.run(1)
    assert (len(run), sum(pattern.support for pattern in run)) == (424, 2009)
    assert list(run[-1].graph_ids()) == [
        "ibuprofen",
        "naproxen",
        "ketoprofen",
        "flurbiprofen",
        "warfarin",
    ]
    assert run[-1].class_supports == {"heart": 1, "infection": 0, "pain": 4}


def test_an_unfinished_run_of_version_1_resumes(store):
    assert len(store.run(2).levels) == 3
    resumed = found(store.resume())
    store.drop(2)
    assert resumed == found(store.mine(8, max_edges=6))


def opened(name, folder, **options):
    return oofsg.Store(copy_of(RELEASE / f"{name}.oofsg", folder), **options)


def test_every_pattern_of_version_1_is_as_recorded(store):
    assert_as_recorded("stores", "version-1: run 1", observing.of_run(store.run(1)))
    # No class statistics here: release 1.0.0 has them wrong where a graph has no class.
    resumed = [(each.code, each.parent_id, list(each.graph_ids())) for each in store.resume()]
    assert_as_recorded("stores", "version-1: run 2 resumed", resumed)


@strictly
@pytest.mark.parametrize("read_only", [True, False])
@pytest.mark.parametrize("name", STORES)
def test_a_store_is_whole(name, read_only, tmp_path):
    with opened(name, tmp_path, read_only=read_only) as store:
        assert store.verify() > 0
        status = observing.of_status(store.status())
    assert status.pop("writer") is not read_only
    assert_as_recorded("stores", f"{name}: status", status)


@pytest.mark.parametrize("name", [name for name in STORES if name != "unfinished-import"])
def test_a_store_gives_its_graphs_back(name, tmp_path):
    with opened(name, tmp_path, read_only=True) as store:
        store.export_graphs(tmp_path / "graphs.jsonl")
    assert_as_recorded("stores", f"{name}: graphs", observing.of_file(tmp_path / "graphs.jsonl"))


@pytest.mark.filterwarnings("ignore::oofsg.InputWarning")
@pytest.mark.parametrize("name", RUNS)
def test_a_run_reads_as_it_did(name, tmp_path):
    with opened(RUNS[name]["store"], tmp_path, read_only=True) as store:
        run = store.run(RUNS[name]["id"])
        assert run.finished is (name not in UNFINISHED)
        run.export(tmp_path / "patterns.csv", where=True)
        seen = {**observing.of_run(run), "export": observing.of_file(tmp_path / "patterns.csv")}
    assert_as_recorded("stores", f"{name}: as stored", seen)


@strictly
@pytest.mark.parametrize("name", UNFINISHED)
@pytest.mark.long
def test_an_unfinished_run_resumes(name, tmp_path):
    with opened("unfinished", tmp_path) as store:
        with warnings.catch_warnings(action="ignore"):  # the census tells of repeated edges
            run = store.resume(RUNS[name]["id"])
        assert run.finished
        assert store.verify() > 0
        assert_as_recorded("stores", f"{name}: resumed", observing.of_run(run))


@pytest.mark.parametrize("name", ["molecules", "multigraphs", "rna", "unfinished"])
def test_the_same_keywords_find_the_stored_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(INPUTS)  # for `containing`
    with opened(name, tmp_path) as store:
        graphs = store.status()["graphs"]
        runs = [run for run in RUNS.values() if run["store"] == name]
        current = [run for run in runs if store.run(run["id"]).graph_count == graphs]
        assert current
        assert [store.mine(**run["keywords"]).id for run in current] == [
            run["id"] for run in current
        ]


def test_an_old_store_takes_new_graphs_and_runs(tmp_path):
    with opened("multigraphs", tmp_path) as store:
        assert store.add(INPUTS / "arrows.jsonl", directed=True) == 6
        store.drop(1)
        store.mine(14, max_edges=3)
    with oofsg.Store(store.path, read_only=True) as store:
        assert store.verify() > 0
        seen = [observing.of_run(store.run(run["id"])) for run in store.status()["runs"]]
    assert_as_recorded("stores", "multigraphs: extended", seen)


def test_old_runs_match_unseen_graphs(tmp_path):
    with opened("multigraphs", tmp_path, read_only=True) as store:
        runs = [store.run(run["id"]) for run in store.status()["runs"]]
        seen = [sorted(run.matches(INPUTS / "arrows.jsonl", embeddings=True)) for run in runs]
    assert_as_recorded("stores", "multigraphs: matches", seen)


def test_a_waiting_request_is_carried_out(tmp_path):
    with opened("waiting-request", tmp_path) as store:
        assert_as_recorded("stores", "waiting-request: resumed", observing.of_run(store.resume()))


@pytest.mark.filterwarnings("ignore::oofsg.InputWarning")
def test_an_unfinished_import_ends_when_its_input_is_given_again(tmp_path):
    # A store knows its input by path and change time, which no checkout can reproduce.
    with opened("unfinished-import", tmp_path) as store, pytest.raises(oofsg.StoreError):
        store.resume()
    run = oofsg.mine(INPUTS / "graphs.txt", "50%", closed=True, store=store.path)
    assert_as_recorded("stores", "unfinished-import: given again", observing.of_run(run))
    with oofsg.Store(store.path, read_only=True) as store:
        assert store.status()["unfinished_import"] is None
        assert store.verify() > 0


def test_only_a_writer_upgrades_a_store(tmp_path):
    path = shutil.copytree(FIXTURES / "version-1.oofsg", tmp_path / "store")
    with oofsg.Store(path, read_only=True) as reader:
        before = [(pattern.code, pattern.support) for pattern in reader.run(1)]
        assert (path / "oofsg-store").read_text() == "oofsg store 1\n"
        oofsg.Store(path).close()
        assert (path / "oofsg-store").read_text() == "oofsg store 3\n"
        assert [(pattern.code, pattern.support) for pattern in reader.run(1)] == before
        reader.verify()
