"""A run that is too large warns, stops before harm is done, and can go on."""

import contextlib
import os
import pty
import re
import shlex
import subprocess
import warnings
from unittest import mock

import pytest

import oofsg
from cases import cramped, records
from commands import OOFSG, oofsg_command, totals, write_graphs
from oofsg.base import machine
from runs import molecules, text


def stars(leaves):
    """They have 2 ** leaves - 1 patterns."""
    return [(["hub", *map(str, range(leaves))], [(0, at + 1, "x") for at in range(leaves)])] * 2


def printed(log, start):
    return shlex.split(re.search(f"{start}: oofsg (.*)", log)[1])


def test_the_limit_on_patterns_is_no_part_of_the_run(tmp_path):
    with oofsg.Store(tmp_path) as store:
        store.add(records(stars(8)))
        for limit, levels in (7, 1), (36, 3), (254, 8):
            with pytest.raises(oofsg.Stopped, match=f"more than --max-patterns {limit}"):
                store.mine(2, max_patterns=limit)
            assert (store.run().id, len(store.run().levels)) == (1, levels)
        assert text(store.resume(max_patterns=255)) == text(oofsg.mine(records(stars(8)), 2))
        with pytest.raises(oofsg.Stopped):
            store.mine(2, max_edges=2, max_patterns=35)
        with pytest.raises(oofsg.UsageError, match="--max-patterns"):
            store.mine(2, max_patterns=-1)


def test_the_printed_commands_export_and_get_further(tmp_path):
    path, environment = write_graphs(tmp_path / "g", stars(8)), {**os.environ, "TMPDIR": tmp_path}
    flags = "-s", 2, "--max-patterns", 30
    log = oofsg_command("mine", path, *flags, status=3, env=environment).stderr
    oofsg_command(*printed(log, "can be exported"), cwd=tmp_path)
    assert totals((tmp_path / "partial.txt").read_text())[0] == 8 + 28
    assert totals(oofsg_command(*printed(log, "To go on")).stdout)[0] == 255


@pytest.mark.long
def test_a_refused_budget_is_not_advised_again(tmp_path):
    graph = ["hub", *["leaf"] * 500_000], [(0, at + 1, "x") for at in range(500_000)]
    oofsg_command("import", write_graphs(tmp_path / "g", [graph]), "--store", tmp_path / "store")
    flags = "--store", tmp_path / "store", "-s", 1, "--max-edges", 2, "--memory", "104MB"
    words = printed(oofsg_command("mine", *flags, status=2).stderr, "To go on")
    assert "104MB" not in words
    assert totals(oofsg_command(*words).stdout) == (2, 2)


def test_one_warning_when_levels_multiply():
    with mock.patch("oofsg.mining.growth._MANY_PATTERNS", 200):
        with pytest.warns(oofsg.InputWarning, match="12, then 66, then 220 .*--max-edges") as seen:
            oofsg.mine(records(stars(12)), 2)
        assert len(seen) == 1
        with warnings.catch_warnings(action="error"):
            oofsg.mine(records(stars(12)), 2, max_edges=4)
            oofsg.mine(records(stars(8)), 2)


def star_lacking(missing):
    leaves = [str(leaf) for leaf in range(12) if leaf != missing]
    return ["hub", *leaves], [(0, at + 1, "x") for at in range(len(leaves))]


@pytest.mark.parametrize(
    ("graphs", "options", "advised"),
    [
        (stars(12), {}, {"--closed", "--top"}),
        (stars(12), {"induced": True}, {"--top"}),
        ([star_lacking(leaf) for leaf in range(12)], {}, {"--top"}),  # Every pattern is closed.
    ],
)
def test_only_what_would_shorten_the_run_is_advised(graphs, options, advised):
    with (
        mock.patch("oofsg.mining.growth._MANY_PATTERNS", 200),
        pytest.warns(oofsg.InputWarning, match="keep multiplying") as seen,
    ):
        oofsg.mine(records(graphs), 2, **options)
    assert set(re.findall("--closed|--top", str(seen[0].message))) == advised


@pytest.mark.parametrize("disk", [30_000, 150_000])
def test_a_run_stops_before_the_disk_is_full(tmp_path, disk):
    graphs = records(stars(13))

    def free(_):
        files = (path for path in tmp_path.rglob("*") if path.is_file() and path.name != "reserve")
        return disk - sum(path.stat().st_size for path in files)

    with oofsg.Store(tmp_path, disk="1GB") as store:
        store.add(graphs)
        with (
            cramped(),
            mock.patch.object(machine, "free_disk", free),
            pytest.raises(oofsg.Stopped, match="before the disk is full"),
        ):
            store.mine(2)
        assert free(tmp_path) > 0
        assert text(store.resume()) == text(oofsg.mine(graphs, 2))


def on_a_terminal(*words, **options):
    ours, theirs = pty.openpty()
    command, shown = [*OOFSG, *map(str, words)], b""
    with subprocess.Popen(command, stdout=theirs, stderr=subprocess.PIPE, **options) as process:
        os.close(theirs)
        with contextlib.suppress(OSError):  # Linux's way to say that the other end is closed
            while data := os.read(ours, 2**16):
                shown += data
        log = process.stderr.read().decode()
    os.close(ours)
    assert process.returncode == 0, log
    return shown.decode().replace("\r", ""), log


def test_a_terminal_is_not_flooded_unasked(tmp_path):
    path, environment = write_graphs(tmp_path / "g", stars(11)), {**os.environ, "TMPDIR": tmp_path}
    shown, log = on_a_terminal("mine", path, "-s", 2, "-q", env=environment)
    assert 0 < totals(shown)[0] < 20
    assert shown.endswith("\n\n")
    export = printed(log, "To get it all now")[:-2]
    assert totals(oofsg_command(*export).stdout)[0] == 2047
    assert on_a_terminal(*export)[0] == shown
    assert totals(on_a_terminal(*export, "-o", "-")[0])[0] == 2047


def test_a_small_result_is_shown_whole(tmp_path):
    path = write_graphs(tmp_path / "g", molecules(10))
    shown, log = on_a_terminal("mine", path, "-s", 3, "-q")
    assert (shown, log) == (oofsg_command("mine", path, "-s", 3).stdout, "")
