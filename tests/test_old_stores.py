"""Every release must open the stores of every earlier one. Never regenerate these fixtures.

version-1.oofsg holds examples/drugs.csv with its classes, and then one graph with no class. Run 1
is finished and closed. Run 2 covers both imports and stopped within level 4, with stored instances.
"""

import shutil
from pathlib import Path

import pytest

import oofsg

FIXTURES = Path(__file__).parent / "fixtures"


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
