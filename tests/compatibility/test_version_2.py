"""Stores of format version 2, as release 1.1.0 wrote them. tests/fixtures/README.md has more."""

import json
import lzma

import pytest

import oofsg
from recorded import INPUTS, RELEASE_1_1, assert_keeps, copy_of, recording

RELEASE = RELEASE_1_1
STOPPED = recording("stopped", RELEASE)
RUNS = json.loads(lzma.decompress((RELEASE / "runs.json.xz").read_bytes()))
STORES = sorted({run["store"] for run in RUNS.values()})


def found(run):
    return [[each.code, each.support, each.parent_id] for each in run]


def expected_of(recorded):
    """Under --closed --min-connectivity the release left parents out, so the definition decides."""
    patterns = recorded["patterns"]
    if not {"closed", "min_connectivity"} <= recorded["keywords"].keys():
        return patterns

    def parent(code):
        beginnings = (at for at, (other, *_) in enumerate(patterns) if code.startswith(other + "("))
        return max(beginnings, default=None)

    return [[code, support, parent(code)] for code, support, _ in patterns]


@pytest.mark.filterwarnings("error::oofsg.InputWarning")
@pytest.mark.parametrize("name", STORES)
def test_a_store_is_whole(name, tmp_path):
    with oofsg.Store(copy_of(RELEASE / name, tmp_path)) as store:
        assert store.verify() > 0
        finished = [run["finished"] for run in store.status()["runs"]]
    assert finished == [run["finished"] for run in RUNS.values() if run["store"] == name]


@pytest.mark.filterwarnings("ignore::oofsg.InputWarning")
@pytest.mark.parametrize("recorded", RUNS.values(), ids=RUNS)
def test_the_same_keywords_read_or_resume_a_run(recorded, tmp_path):
    with oofsg.Store(copy_of(RELEASE / recorded["store"], tmp_path)) as store:
        run = store.mine(**recorded["keywords"])
        assert run.id == recorded["id"]
        assert found(run) == expected_of(recorded)


@pytest.mark.filterwarnings("ignore::oofsg.InputWarning")
def test_a_run_is_built_on_after_an_import(tmp_path):
    more, keywords = INPUTS / "query.txt", RUNS["plain"]["keywords"]
    with oofsg.Store(copy_of(RELEASE / "graphs.oofsg", tmp_path)) as store:
        store.add(more)
        reusing = found(store.mine(**keywords))
    assert reusing == found(oofsg.mine([INPUTS / "graphs.txt", more], **keywords)) != []


@pytest.mark.filterwarnings("error::oofsg.InputWarning", "ignore:.*repeated edge")
@pytest.mark.parametrize("place", STOPPED)
@pytest.mark.long
def test_a_run_resumes_from_wherever_it_stopped(place, tmp_path, monkeypatch):
    recorded = STOPPED[place]
    monkeypatch.chdir(INPUTS)  # for `containing`
    with oofsg.Store(copy_of(RELEASE / recorded["store"], tmp_path)) as store:
        assert not store.run(recorded["id"]).finished
        run = store.resume(recorded["id"])
        run.export(tmp_path / "patterns.jsonl")
        assert store.mine(**recorded["keywords"]).id == run.id
    rows = list(map(json.loads, (tmp_path / "patterns.jsonl").read_text().splitlines()))
    assert rows
    assert_keeps(recorded["patterns"], rows, place)
