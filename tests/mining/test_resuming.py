"""Stopping, killing and damaging runs. Going on must give the bytes of an undisturbed one."""

import contextlib
import os
import random
import re
import resource
import shlex
import signal
import subprocess
import sys
from pathlib import Path
from unittest import mock

import pytest

import oofsg
from cases import cramped, records
from commands import OOFSG, oofsg_command, write_graphs
from runs import SEARCHES, flip, molecules, stopping_at, text

KILL_TEST = Path(__file__).parents[2] / "scripts" / "kill_test.py"


@pytest.mark.parametrize("wanted", SEARCHES, ids=lambda wanted: " ".join(wanted) or "plain")
@pytest.mark.long
def test_a_run_that_is_stopped_again_and_again(tmp_path, wanted):
    graphs = records(molecules(12, size=8), classes="ab" * 6)
    chance, stops = random.Random(1), 0
    with cramped():
        expected = text(oofsg.mine(graphs, 3, **wanted))
        while True:
            budgets = {"threads": chance.randint(1, 3), "disk": chance.choice([0, 500, None])}
            try:
                with stopping_at(chance.randint(2, 25)):
                    run = oofsg.mine(graphs, 3, store=tmp_path / "store", **wanted, **budgets)
                break
            except oofsg.Stopped:
                stops += 1
    assert stops >= 3
    assert expected
    assert text(run) == expected


def test_a_forecast_is_resumed(tmp_path):
    graphs = records(molecules(60, size=8))
    expected = text(oofsg.mine(graphs, 10))
    eager = mock.patch.multiple("oofsg.mining.forecast", LEAST_IN_SAMPLE=4, LARGEST_SHARE=1)
    counted = set()
    with (
        eager,
        mock.patch("oofsg.readers.core.batching.SHARD_ROWS", 60),
        oofsg.Store(tmp_path) as store,
    ):
        store.add(graphs)
        while True:
            with contextlib.suppress(oofsg.Stopped), stopping_at(6):
                assert text(store.mine(10)) == expected
                break
            if forecast := store._store.reader().catalog.runs[1].forecast:
                counted.add(forecast.shards)
    assert len(counted) > 1


@pytest.fixture
def halted(tmp_path):
    """A store whose run stopped after level 3, and the result that it should reach."""

    def stop_after_three(_, level):
        if level.edges == 3:
            raise oofsg.Stopped("Stopped at the time limit.")

    graphs = records(molecules(40))
    with (
        mock.patch("oofsg.readers.core.batching.SHARD_ROWS", 300),
        mock.patch("oofsg.progress.events.Progress.level_done", stop_after_three),
        pytest.raises(oofsg.Stopped),
    ):
        oofsg.mine(graphs, 5, store=tmp_path / "store")
    return tmp_path / "store", text(oofsg.mine(graphs, 5))


def test_the_finished_levels_can_be_read_as_partial(halted):
    with oofsg.Store(halted[0], read_only=True) as store:
        run = store.run()
        assert not run.finished
        assert [level.edges for level in run.levels] == [1, 2, 3]
        assert halted[1].startswith(text(run))
    assert "partial" in oofsg_command("status", "--store", halted[0]).stdout


def block_files(path):
    """The files of the shards, and those of the instances."""
    with oofsg.Store(path, read_only=True) as store:
        shards = [Path(piece.file.path) for piece in store.run()._stored.collection.pieces]
    return shards, sorted(set((path / "blobs").iterdir()) - set(shards))


DAMAGE = {"flipped": flip, "truncated": lambda path: os.truncate(path, 9), "missing": os.remove}


def test_stored_instances_spare_a_replay_and_their_space_returns(halted, tmp_path):
    assert len(block_files(halted[0])[1]) > 1
    with oofsg.Store(halted[0]) as store:
        stored, replayed = store.resume(), oofsg.mine(records(molecules(40)), 5, disk=0)
    assert stored.levels[3].instances < replayed.levels[3].instances
    assert block_files(halted[0])[1] == []


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_instance_block_is_rebuilt(halted, damage):
    for path in block_files(halted[0])[1]:
        DAMAGE[damage](path)
    with oofsg.Store(halted[0]) as store:
        with pytest.warns(oofsg.InputWarning, match="a run rebuilds"):
            store.verify()
        assert text(store.resume()) == halted[1]


@pytest.mark.parametrize("damage", DAMAGE)
@pytest.mark.long
def test_a_damaged_shard_is_named(halted, damage):
    path = block_files(halted[0])[0][1]
    DAMAGE[damage](path)
    for command in "verify", "resume":
        result = oofsg_command(command, "--store", halted[0], status=1)
        assert path.name in result.stderr
        assert result.stdout == ""


@pytest.fixture(scope="module")
def slow(tmp_path_factory):
    """The flags of a run of a few seconds, and its output."""
    path = write_graphs(tmp_path_factory.mktemp("slow") / "graphs.txt", molecules(15_000, size=18))
    return [path, "-s", "60"], oofsg_command("mine", path, "-s", 60).stdout


def go_on(message):
    words = shlex.split(re.search("To go on: oofsg (.*)", message)[1])
    return oofsg_command(*words)


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.long
def test_a_signal_keeps_the_store_and_says_how_to_go_on(slow, tmp_path, stop):
    output = tmp_path / "out put.txt"
    with subprocess.Popen(
        [*OOFSG, "mine", *slow[0], "-o", output],
        stderr=subprocess.PIPE,
        text=True,
        env={**os.environ, "TMPDIR": str(tmp_path)},
    ) as miner:
        next(line for line in miner.stderr if line.startswith("level 2"))
        miner.send_signal(signal.SIGSTOP)
        (store,) = tmp_path.glob("*.oofsg")
        assert f"pid {miner.pid}" in oofsg_command("status", "--store", store).stdout
        assert f"pid {miner.pid}" in oofsg_command("resume", "--store", store, status=1).stderr
        miner.send_signal(stop)
        miner.send_signal(signal.SIGCONT)
        message = miner.stderr.read()
    assert miner.returncode == 130
    assert not output.exists()
    assert "level 2:" not in go_on(message).stderr
    assert output.read_text() == slow[1]


@pytest.mark.long
def test_the_time_limit_can_strike_during_the_import(slow, tmp_path):
    flags = "--store", tmp_path / "store", "--time-limit", "1ms"
    message = oofsg_command("mine", *slow[0], *flags, status=3).stderr
    assert "unfinished import" in oofsg_command("status", *flags[:2]).stdout
    assert go_on(message).stdout == slow[1]


def test_the_time_limit_ends_a_read_that_never_returns(tmp_path):
    reading, writing = os.pipe()
    flags = "-s", 1, "--store", tmp_path / "store", "--time-limit", "0.1"
    assert "same input again" in oofsg_command("mine", "-", *flags, stdin=reading, status=3).stderr
    os.close(reading)
    os.close(writing)


@pytest.mark.long
def test_a_full_disk_loses_nothing(slow, tmp_path):
    def fill_the_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (300_000, 300_000))

    command = "mine", *slow[0], "--store", tmp_path / "store"
    importing = "import", slow[0][0], *command[-2:]
    assert (
        "the disk is full" in oofsg_command(*importing, status=1, preexec_fn=fill_the_disk).stderr
    )
    oofsg_command(*importing)
    result = oofsg_command(*command, status=1, preexec_fn=fill_the_disk)
    assert "the disk is full" in result.stderr
    assert "level 3:" in result.stderr  # instance blocks that did not fit were no error
    assert oofsg_command(*command).stdout == slow[1]


def kill_test(*words):
    result = subprocess.run([sys.executable, KILL_TEST, *words], capture_output=True, text=True)
    assert f"{words[1]} kills, and the same output" in result.stdout, result.stdout + result.stderr
    return result.stdout


@pytest.mark.long
def test_kills_in_mixed_cases():
    said = kill_test("--kills", "100")
    assert all(f"  {stage}\n" in said for stage in ("import", "census", "levels", "selection"))


@pytest.mark.long
def test_kills_in_a_given_input(slow):
    kill_test("--kills", "8", "--", slow[0][0], "-s", "300")
