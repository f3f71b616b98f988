"""The keyword `progress`."""

import sys
import threading
import types
from unittest import mock

import pytest

import oofsg
from cases import records
from oofsg.progress.display import Lines
from runs import molecules

GRAPHS = records(molecules(20))


def test_a_function_hears_of_every_stage(tmp_path, capsys):
    updates = []
    with oofsg.Store(tmp_path) as store:
        store.add(GRAPHS, progress=updates.append)
        assert updates[-1] == oofsg.ProgressUpdate("import", 20, None)
        store.mine(10, max_edges=3, progress=updates.append)
        heard = len(updates)
        store.mine(9, max_edges=3)
    last = {update.stage: update for update in updates}
    assert list(last) == ["import", "single edges", "level 2", "level 3"]
    assert last["level 3"].done == pytest.approx(last["level 3"].total)
    assert (len(updates), capsys.readouterr().err) == (heard, "")


def test_true_gives_lines_in_a_log(capsys):
    oofsg.mine(GRAPHS, 10, progress=True)
    log = capsys.readouterr().err
    assert "level 2: " in log
    assert "\r" not in log


def test_true_gives_a_bar_in_a_notebook(capsys):
    with (
        mock.patch.dict(sys.modules, ipykernel=types.ModuleType("ipykernel")),
        mock.patch("oofsg.progress.display._SECONDS_BETWEEN_BARS", 0),
    ):
        oofsg.mine(GRAPHS, 10, progress=True)
    assert f"\rlevel 2 {'█' * 30} 100%" in capsys.readouterr().err


def test_anything_else_is_refused():
    with pytest.raises(oofsg.UsageError, match="progress"):
        oofsg.mine(GRAPHS, 10, progress="yes")


def test_a_log_moves_while_the_work_reports_nothing():
    lines, heard = [], threading.Semaphore(0)

    def say(_, line):
        lines.append(line)
        heard.release()

    with (
        mock.patch("oofsg.progress.display._SECONDS_BETWEEN_LINES", 0),
        mock.patch("oofsg.progress.display._SECONDS_BETWEEN_BEATS", 0.01),
        mock.patch.object(Lines, "say", say),
    ):
        progress = Lines()
        progress.start("level 7", 10)
        assert all(heard.acquire(timeout=60) for _ in range(3))
        progress.end()
    assert all(line.startswith("level 7: 0%") for line in lines)


def test_a_line_gives_the_time_left_and_the_steps_in_a_hard_graph(capsys):
    with mock.patch("oofsg.progress.display.time") as clock:
        clock.monotonic.return_value = 0
        progress = Lines()
        progress.start("level 7", 10)
        clock.monotonic.return_value = 20
        progress.advance(2)
        clock.monotonic.return_value = 60
        progress.searched(5000)
        progress.end()
    log = capsys.readouterr().err
    assert "level 7: 20%, 20 s so far, about 80 s left\n" in log
    assert "60 s so far, probably over 4 min left, 5,000 steps searched" in log
