"""The command line, as scripts and people meet it."""

import json
import os
import pty
import subprocess
import sys

import pytest
from click.testing import CliRunner

import oofsg
from commands import OOFSG, oofsg_command, totals, write_graphs
from oofsg.cli import cli

CARBONYL = ["C", "O"], [(0, 1, "double")]
ACID = ["C", "O", "O"], [(0, 1, "double"), (0, 2, "single")]


@pytest.fixture
def graphs(tmp_path):
    return write_graphs(tmp_path / "graphs.txt", [CARBONYL, ACID, ACID, (["C"], [])])


def test_patterns_go_to_standard_output_and_progress_to_standard_error(graphs):
    result = oofsg_command("mine", graphs, "-s", 3, "--where")
    assert result.stdout == "t # 0 * 3\nv 0 C\nv 1 O\ne 0 1 double\nx 0 1 2\n\n"
    assert "level 1: 1 frequent" in result.stderr
    assert "1 pattern of 1 edge in 4 graphs, at support 3" in result.stderr
    assert oofsg_command("mine", graphs, "-s", 3, "-q").stderr == ""


def test_a_terminal_gets_a_bar(graphs):
    ours, theirs = pty.openpty()
    command = [*OOFSG, "mine", graphs, "-s", "2", "-o", os.devnull]
    subprocess.run(command, stderr=theirs, check=True, env={**os.environ, "TERM": "xterm"})
    shown = os.read(ours, 100_000).decode()
    os.close(ours)
    os.close(theirs)
    assert "━" in shown
    assert "3 patterns" in shown


@pytest.mark.parametrize(
    ("support", "count"), [("1", 1), ("1.0", 4), ("50%", 2), ("0.51", 3), ("1e-9", 1), ("3/4", 3)]
)
def test_a_share_is_rounded_up(graphs, support, count):
    assert f"at support {count}" in oofsg_command("mine", graphs, "-s", support).stderr


@pytest.mark.parametrize(
    ("flags", "advice"),
    [
        ("-s 5000", "No pattern has support 5000: the input has only 4 graphs. Try -s 50%."),
        ("-s 4", "no single edge within the limits is in that many graphs. Try a lower -s"),
        ("-s 2 --min-edges 5", "the largest frequent pattern has 2 edges. Try --min-edges 2"),
    ],
)
def test_an_empty_result_says_why(graphs, flags, advice):
    result = oofsg_command("mine", graphs, *flags.split())
    assert result.stdout == ""
    assert advice in result.stderr


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("", "minimum support"),
        ("-s 0", "not a support"),
        ("-s 100000000000000000000", "not a support"),
        ("-s 2 --memory 128MB --to parquet", "--memory 256MB"),
        ("-s 2.5", "not a support"),
        ("-s 2 --threads 0", "--threads"),
        ("-s 2 --memory lots", "not a size"),
        ("-s 2 --memory 20MB", "The least that would do is --memory 100MB"),
        ("-s 2 --time-limit soon", "not a time"),
        ("-s 2 --min-edges 3 --max-edges 2", "above --max-edges"),
        ("-s 2 --closed --maximal", "only one of"),
        ("-s 2 --delta 2", "from 0 to 1"),
        ("-s 2 --directed --linear", "only one of"),
        ("-s 2 --linear --shape tree", "linear search"),
        ("-s 2 --max-complement 1", "needs --focus"),
        ("-s 2 --focus active", "needs graphs with classes"),
        ("--top 3 --maximal", "still need -s"),
    ],
)
@pytest.mark.long
def test_bad_usage_has_status_2_and_leaves_nothing(graphs, tmp_path, flags, cause):
    scratch = tmp_path / "scratch"
    scratch.mkdir()
    environment = {**os.environ, "TMPDIR": str(scratch)}
    assert cause in oofsg_command("mine", graphs, *flags.split(), status=2, env=environment).stderr
    assert not os.listdir(scratch)


def test_a_temporary_store_is_removed(graphs, tmp_path):
    scratch = tmp_path / "scratch"
    scratch.mkdir()
    oofsg_command("mine", graphs, "-s", 2, env={**os.environ, "TMPDIR": str(scratch)})
    assert not os.listdir(scratch)


def status_of(store):
    return json.loads(oofsg_command("status", "--store", store, "--json").stdout)


@pytest.mark.long
def test_bad_input_names_its_line_and_leaves_the_store_as_it_was(graphs, tmp_path):
    broken = tmp_path / "broken.txt"
    broken.write_text("t # 211\nv 3 C\ne 3 17 x\n")
    store = tmp_path / "store"
    oofsg_command("import", broken, "--store", store, status=1)
    assert not store.exists()

    oofsg_command("import", graphs, "--store", store)
    before = status_of(store)
    sound = write_graphs(tmp_path / "sound.txt", [ACID])
    result = oofsg_command("import", sound, broken, "--store", store, status=1)
    (line,) = result.stderr.splitlines()
    assert f"{broken}:3:" in line
    assert "17" in line
    assert {**status_of(store), "disk": 0} == {**before, "disk": 0}


def test_the_same_command_imports_and_mines_once(graphs, tmp_path):
    command = "mine", graphs, "-s", 2, "--store", tmp_path / "store"
    first = oofsg_command(*command)
    graphs.touch()
    again = oofsg_command(*command)
    piped = oofsg_command("mine", "-", *command[2:], input=graphs.read_text())
    assert first.stdout == again.stdout == piped.stdout
    assert "level" not in again.stderr
    status = status_of(tmp_path / "store")
    assert (status["graphs"], len(status["runs"])) == (4, 1)


def test_another_input_on_a_used_store_is_refused(graphs, tmp_path):
    other = write_graphs(tmp_path / "other.txt", [ACID])
    oofsg_command("mine", graphs, "-s", 2, "--store", tmp_path / "store")
    result = oofsg_command("mine", other, "-s", 2, "--store", tmp_path / "store", status=1)
    assert "oofsg import" in result.stderr


@pytest.mark.long
def test_graphs_can_be_added_and_runs_dropped(graphs, tmp_path):
    store = "--store", tmp_path / "store"
    assert totals(oofsg_command("mine", graphs, "-s", 2, *store).stdout) == (3, 7)
    oofsg_command("import", write_graphs(tmp_path / "more.txt", [ACID]), *store)
    assert totals(oofsg_command("mine", "-s", 2, *store).stdout) == (3, 10)
    assert totals(oofsg_command("resume", "--run", 1, *store).stdout) == (3, 7)
    assert [run["graphs"] for run in status_of(store[1])["runs"]] == [4, 5]
    assert (
        "run 1: finished, 3 patterns in the first 4 graphs"
        in oofsg_command("status", *store).stdout
    )

    oofsg_command("drop", "--run", 1, *store)
    assert [run["id"] for run in status_of(store[1])["runs"]] == [2]
    assert "no run 1" in oofsg_command("drop", "--run", 1, *store, status=1).stderr
    assert "is whole" in oofsg_command("verify", *store).stdout


@pytest.mark.parametrize("command", ["status", "verify", "resume", "drop --run 1", "mine -s 2"])
def test_a_mistyped_store_is_not_made(tmp_path, command):
    oofsg_command(*command.split(), "--store", tmp_path / "typo", status=1)
    assert not (tmp_path / "typo").exists()


@pytest.mark.parametrize(
    ("words", "unwanted"),
    [(["--help"], {"ZODB"}), (["mine", "-s", "2"], {"numpy", "rich", "networkx"})],
)
def test_a_small_job_loads_nothing_heavy(graphs, words, unwanted):
    command = [sys.executable, "-X", "importtime", *OOFSG[1:], *words, graphs]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    loaded = {line.rpartition("|")[2].strip() for line in log.splitlines()}
    assert "click" in loaded
    assert not loaded & unwanted


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("mine in/graphs.txt -s 2 -o in/graphs.txt", "also an input"),
        ("mine in -s 2 -o in/patterns.txt", "would be read as graphs"),
        ("import in --store in/store", "would be read as graphs"),
        ("match in/graphs.txt --store store -o in/graphs.txt", "also an input"),
        ("resume --store store -o store/Data.fs", "lies in the store"),
        ("export --store store -o store/Data.fs", "lies in the store"),
        ("export --store store --graphs -o store/Data.fs", "lies in the store"),
        ("report --store store -o store/Data.fs", "lies in the store"),
        ("export --store store -o patterns.xlsx", "Cannot write .xlsx"),
    ],
)
@pytest.mark.long
def test_an_output_that_would_do_harm_is_refused(graphs, tmp_path, words, cause):
    (tmp_path / "in").mkdir()
    text, moved = graphs.read_text(), graphs.rename(tmp_path / "in" / "graphs.txt")
    oofsg.mine(moved, 2, store=tmp_path / "store")
    assert cause in oofsg_command(*words.split(), status=2, cwd=tmp_path).stderr
    assert (list(moved.parent.iterdir()), moved.read_text()) == ([moved], text)
    assert len(oofsg.Store(tmp_path / "store", read_only=True).run()) == 3


def test_the_status_spells_out_control_characters(graphs, tmp_path):
    name = "a\x1b[2J\nb"
    oofsg.mine(graphs, 2, classes=[name, name, "c", "c"], focus=name, store=tmp_path / "store")
    shown = CliRunner().invoke(cli, ["status", "--store", str(tmp_path / "store")]).stdout
    assert "\nclasses: a\\x1b[2J\\nb (2), c (2)\n" in shown
    assert " --focus a\\x1b[2J\\nb\n" in shown
    assert "\n\nrun 1: finished" in shown
