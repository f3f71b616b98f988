import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import networkx as nx
import pytest

import oofsg
from oofsg.cli.comparison_text import lines
from oofsg.dbfsg import process

linux = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    path = tmp_path_factory.mktemp("compare") / "small.txt"
    oofsg.generate(path, 60, vertices=8, edges=8, vertex_labels=2, edge_labels=2, patterns=2)
    return path


@pytest.fixture
def endless(tmp_path):
    """Cliques, whose edges are joined in more ways than any test can wait for."""
    path = tmp_path / "cliques.txt"
    oofsg.generate(path, 2, vertices=30, edges=435, vertex_labels=1, edge_labels=1)
    return path


def command(*arguments):
    return [sys.executable, "-m", "oofsg", "compare", *map(str, arguments)]


@pytest.mark.long
def test_the_engines_agree_and_are_measured(small):
    pytest.importorskip("duckdb")
    arguments = command(small, "-s", "20%", "--max-edges", 3, "--directed", "--json")
    result = json.loads(subprocess.run(arguments, capture_output=True, check=True).stdout)
    run = oofsg.mine(small, "20%", max_edges=3, directed=True)
    assert (result["graphs"], result["min_support"], result["directed"]) == (60, 12, True)
    assert (result["agree"], result["compared_patterns"]) == (True, len(run))
    assert [engine["name"] for engine in result["engines"]] == ["oofsg", "sqlite", "duckdb"]
    assert len({engine["digest"] for engine in result["engines"]}) == 1
    for engine in result["engines"]:
        levels = engine["levels"]
        assert [level["patterns"] for level in levels] == [level.patterns for level in run.levels]
        assert engine["seconds"] >= sum(level["seconds"] for level in levels)
        assert engine["disk"] or engine["name"] == "sqlite"  # whose page cache holds it all
        assert engine["disk"] >= max(level["disk"] for level in levels)
        assert engine["disk"] or engine["name"] == "sqlite"  # whose page cache holds it all


def test_standard_input_with_sql_and_label_only(small):
    arguments = command("-", "-s", 20, "--max-edges", 3, "--show-sql", "--label-only")
    arguments += ["--engine", "oofsg", "--engine", "sqlite"]
    text = subprocess.check_output(arguments, input=small.read_text(), text=True)
    assert "CREATE VIEW dist_3" in text
    assert f"agree on {len(oofsg.mine(small, 20, max_edges=3))} patterns" in text
    assert "merged: they share" in text


def test_python_objects_keep_their_direction_and_read_options():
    graph = nx.DiGraph([(0, 1), (2, 1), (2, 3)])
    nx.set_node_attributes(graph, dict(enumerate("abab")), "kind")
    result = oofsg.compare(iter([graph]), 1, vertex_label="kind", engines=["sqlite"])
    assert result["directed"]
    assert result["engines"][0]["patterns"] == 4
    assert result["agree"] is None


def test_a_disagreement_fails_the_command(small, monkeypatch, capsys):
    from oofsg.cli.compare import command

    def miscount(trial, limit, run=process.run):
        outcome = run(trial, limit)
        if trial.engine == "sqlite":
            outcome.supports[1][min(outcome.supports[1])] += 1
        return outcome

    monkeypatch.setattr(process, "run", miscount)
    with pytest.raises(oofsg.Error, match="disagree"):
        command([str(small), "-s", "30", "--engine", "oofsg", "--engine", "sqlite"])
    assert "DISAGREE on 1 of" in capsys.readouterr().out


def test_a_time_limit_is_never_a_figure(endless):
    result = oofsg.compare(endless, 2, engines=["sqlite"], time_limit=0.5)
    (engine,) = result["engines"]
    assert engine["status"] == "time limit"
    assert [engine[name] for name in ("seconds", "peak_memory", "disk", "patterns")] == [None] * 4
    assert "time limit: stopped after 0.5 s" in "\n".join(lines(result))


@linux
def test_peak_memory_is_the_childs_own(small):
    ballast = b"x" * 300_000_000
    (engine,) = oofsg.compare(small, 30, engines=["sqlite"])["engines"]
    assert 10_000_000 < engine["peak_memory"] < len(ballast) / 2


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


@pytest.mark.long
@linux
@pytest.mark.parametrize("ending", [signal.SIGKILL, signal.SIGINT])
def test_an_engine_ends_with_its_parent(endless, tmp_path, ending):
    scratch = tmp_path / "scratch"
    scratch.mkdir()
    arguments = command(endless, "-s", 2, "--engine", "sqlite")
    with subprocess.Popen(arguments, env={**os.environ, "TMPDIR": str(scratch)}) as parent:
        try:
            wait_for(lambda: list(scratch.rglob("*.db")))
            child = Path(f"/proc/{parent.pid}/task/{parent.pid}/children").read_text().split()[0]
            assert is_running(child)
        finally:
            parent.send_signal(ending)
    wait_for(lambda: not is_running(child))
    assert not list(scratch.iterdir())


@pytest.mark.parametrize("engine", ["oofsg", "sqlite"])
def test_bad_input_is_an_input_error(tmp_path, engine):
    path = tmp_path / "bad.txt"
    path.write_text("t # 0\nv 0 A\nv 1 A\ne 0 1 x\nt # 1\nv 0 A\ne 0 7 x\n")
    with pytest.raises(oofsg.InputError, match=r"bad\.txt:7"):
        oofsg.compare(path, 1, engines=[engine])
    with pytest.warns(oofsg.InputWarning, match=r"bad\.txt:7"):
        assert oofsg.compare(path, 1, engines=[engine], skip_invalid=True)["graphs"] == 1


@pytest.mark.parametrize(
    "options", [{"engines": ["oracle"]}, {"max_edges": 0}, {"closed": True}, {"time_limit": "x"}]
)
def test_bad_options(small, options):
    with pytest.raises(oofsg.UsageError):
        oofsg.compare(small, 1, **options)
