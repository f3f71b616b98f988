"""The stores and the interface of release 1.2.0. tests/fixtures/README.md says what they hold."""

import inspect
import json
from operator import attrgetter

import pytest

import oofsg
from oofsg.cli import cli
from recorded import FIXTURES, assert_keeps, copy_of, recording

RELEASE = FIXTURES / "release-1.2.0"
RUNS, INTERFACE = recording("runs", RELEASE), recording("interface", RELEASE)


@pytest.mark.parametrize("name", sorted({run["store"] for run in RUNS.values()}))
def test_a_store_is_whole(name, tmp_path):
    with oofsg.Store(copy_of(RELEASE / name, tmp_path)) as store:
        assert store.verify() > 0
        finished = [run["finished"] for run in store.status()["runs"]]
    assert finished == [run["finished"] for run in RUNS.values() if run["store"] == name]


@pytest.mark.filterwarnings("ignore::oofsg.InputWarning")
@pytest.mark.parametrize("name", RUNS)
def test_the_same_keywords_read_or_resume_a_run(name, tmp_path, monkeypatch):
    recorded = RUNS[name]
    monkeypatch.chdir(RELEASE / "inputs")  # Some keywords name a file there.
    with oofsg.Store(copy_of(RELEASE / recorded["store"], tmp_path)) as store:
        run = store.mine(**recorded["keywords"])
        assert run.id == recorded["id"]
        run.export(tmp_path / "patterns.jsonl")
    rows = list(map(json.loads, (tmp_path / "patterns.jsonl").read_text().splitlines()))
    assert rows
    assert_keeps(recorded["patterns"], rows, name)


@pytest.mark.parametrize("name", INTERFACE["parameters"])
def test_a_function_keeps_its_parameters(name):
    positional, keywords = INTERFACE["parameters"][name]
    now = list(inspect.signature(attrgetter(name)(oofsg)).parameters)
    assert now[: len(positional)] == positional
    assert set(keywords) <= set(now)


@pytest.mark.parametrize("name", INTERFACE["attributes"])
def test_a_class_keeps_its_attributes(name):
    assert set(INTERFACE["attributes"][name]) <= set(dir(getattr(oofsg, name)))


@pytest.mark.parametrize("name", INTERFACE["flags"])
def test_a_command_keeps_its_flags(name):
    now = {flag for each in cli.get_command(None, name).params for flag in each.opts}
    assert set(INTERFACE["flags"][name]) <= now
