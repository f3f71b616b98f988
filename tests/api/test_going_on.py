"""Work that is cut short is kept, and the printed command goes on with that work alone."""

import errno
import os
import shlex
from unittest import mock

import pytest

import oofsg
from commands import oofsg_command, totals, write_graphs
from oofsg.ingest.importing import Importer
from runs import molecules, stopping_at


@pytest.fixture
def graphs(tmp_path):
    with mock.patch("oofsg.readers.core.batching.SHARD_ROWS", 300):
        yield write_graphs(tmp_path / "graphs.txt", molecules(40))


def advice(stop):
    return stop.value.__notes__[0].removeprefix("To go on: ")


def interrupted_in(name):
    return mock.patch(name, side_effect=KeyboardInterrupt)


def test_the_command_names_its_run(graphs, tmp_path):
    store = tmp_path / "store"
    with interrupted_in("oofsg.mining.level.Levels._finish"), pytest.raises(KeyboardInterrupt):
        oofsg.mine(graphs, 10, store=store)
    with (
        interrupted_in("oofsg.api.open_store.OpenStore.run"),
        pytest.raises(KeyboardInterrupt) as stop,
    ):
        oofsg.mine(graphs, 30, store=store)
    resumed = oofsg_command(*shlex.split(advice(stop))[1:]).stdout
    assert totals(resumed)[0] == len(oofsg.mine(graphs, 30))


def test_resume_is_not_advised_for_an_earlier_request(graphs, tmp_path):
    store = tmp_path / "store"
    with stopping_at(2), pytest.raises(oofsg.Stopped) as stop:
        oofsg.mine(graphs, 10, store=store)
    assert advice(stop).startswith("oofsg resume")
    with (
        interrupted_in("oofsg.ingest.importing.Importer._take"),
        pytest.raises(KeyboardInterrupt) as stop,
    ):
        oofsg.mine(graphs, 30, store=store)
    assert advice(stop).startswith("call mine again")


def test_resume_says_when_it_has_no_patterns_to_write(graphs, tmp_path):
    with oofsg.Store(tmp_path / "store") as store, stopping_at(1), pytest.raises(oofsg.Stopped):
        store.add(graphs)
    result = oofsg_command("resume", "--store", store.path, "-o", tmp_path / "out", status=1)
    assert "no run waited" in result.stderr


def test_a_full_disk_keeps_the_saved_part_of_a_first_import(graphs, tmp_path):
    take = Importer._take

    def fill_the_disk(importer, record, *rest):
        if record.graphs:
            raise OSError(errno.ENOSPC, "full")
        return take(importer, record, *rest)

    with (
        mock.patch("oofsg.execution.clock.CHECKPOINT_SECONDS", 0),
        mock.patch.object(Importer, "_take", fill_the_disk),
        pytest.raises(OSError, match="full"),
    ):
        oofsg.mine(graphs, 10, store=tmp_path / "store")
    with oofsg.Store(tmp_path / "store") as store:
        assert store.status()["unfinished_import"]["graphs"] > 0
        assert store.resume().graph_count == 40


def test_a_finished_run_outlives_a_refused_output(graphs, tmp_path):
    environment = {**os.environ, "TMPDIR": str(tmp_path)}
    flags = "-s", 30, "--where", "-o", "/dev/full"
    log = oofsg_command("mine", graphs, *flags, status=1, env=environment).stderr
    store = shlex.split(log.partition("To go on: ")[2])[3]
    assert oofsg.Store(store, read_only=True).run().finished


def test_a_partial_run_with_a_focus_has_supports_over_all_graphs(graphs, tmp_path):
    with oofsg.Store(tmp_path / "store") as store:
        store.add(graphs, classes=["a", "b"] * 20)
        with interrupted_in("oofsg.mining.level.Levels._finish"), pytest.raises(KeyboardInterrupt):
            store.mine(10, focus="a")
        run = store.run()
        assert not run.finished
        assert max(pattern.support for pattern in run) > 20
        assert all(pattern.support == len(list(pattern.graph_ids())) for pattern in run)


def test_resume_refuses_an_unsuitable_format_before_it_mines(graphs, tmp_path):
    store = tmp_path / "store"
    with interrupted_in("oofsg.mining.level.Levels._finish"), pytest.raises(KeyboardInterrupt):
        oofsg.mine(graphs, 30, store=store)
    refused = oofsg_command("resume", "--store", store, "--to", "brackets", status=2)
    assert "trees" in refused.stderr
    with oofsg.Store(store, read_only=True) as opened:
        assert not opened.run().finished
