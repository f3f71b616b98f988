"""Workers and schedulers that are frozen or unfit. All are real processes, on loopback."""

import errno
import operator
import os
import signal
from contextlib import contextmanager
from unittest import mock

import pytest

import oofsg
from cases import records
from clusters import during_level, without_a_shared_disk
from oofsg.execution.clock import Clock
from oofsg.execution.cluster.connecting import connected
from oofsg.progress.events import Progress
from runs import molecules, text

pytest.importorskip("distributed")
from loopback_cluster import LoopbackCluster
from oofsg.execution.cluster.errand import Errand

GRAPHS = records(molecules(30, size=10))
HANG = 120  # seconds after which a run counts as hanging
pytestmark = pytest.mark.long


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with LoopbackCluster(tmp_path_factory.mktemp("cluster"), workers=2) as started:
        yield started


@pytest.fixture(scope="module")
def expected():
    return text(oofsg.mine(GRAPHS, 6, max_edges=3))


@pytest.fixture(autouse=True)
def small_shards():
    with mock.patch("oofsg.readers.core.batching.SHARD_ROWS", 150), without_a_shared_disk():
        yield


@pytest.fixture
def said():
    with mock.patch("oofsg.progress.events.Progress.say") as say:
        yield lambda: str(say.call_args_list)


def mine(cluster, **options):
    return text(oofsg.mine(GRAPHS, 6, max_edges=3, cluster=cluster, time_limit=HANG, **options))


@contextmanager
def freezing(process):
    """Yields the function that stops it."""
    try:
        yield lambda: process.send_signal(signal.SIGSTOP)
    finally:
        process.send_signal(signal.SIGCONT)


def test_a_run_goes_on_without_a_worker_that_is_frozen_at_its_start(cluster, expected, said):
    with freezing(cluster.workers[0]) as freeze:
        freeze()
        assert mine(cluster.client) == expected
    assert "is silent" in said()


def test_no_errand_goes_to_a_frozen_worker(cluster, tmp_path):
    frozen, other = cluster.workers
    with freezing(frozen) as freeze:
        freeze()
        with connected(cluster.client, Clock(HANG), Progress(), str(tmp_path)) as coordinator:
            errands = [coordinator.start(operator.call, os.getpid) for _ in range(6)]
            assert {errand.result() for errand in errands} == {other.pid}


def test_an_errand_whose_workers_are_gone_is_done_here(cluster):
    errand = Errand(cluster.client, os.getpid, lambda: None, ["tcp://127.0.0.1:1"], present=())
    assert errand.done()
    assert errand.result() == os.getpid()


def test_a_scheduler_that_is_frozen_at_the_start(cluster, tmp_path):
    with (
        freezing(cluster.scheduler) as freeze,
        mock.patch("oofsg.execution.cluster.connecting.CONNECT_SECONDS", 0.5),
    ):
        freeze()
        with pytest.raises(oofsg.Error, match="Cannot reach a Dask scheduler"):
            mine(cluster.address, store=tmp_path)


@pytest.mark.parametrize("role", ["worker", "scheduler"])
def test_the_time_limit_ends_a_stall_in_mid_run(cluster, expected, tmp_path, role):
    looks = []  # at the clock, since the stall began

    def check(_):
        if looks:
            looks.append(True)
        if len(looks) > 15:
            raise oofsg.Stopped("Stopped at the time limit.")

    with (
        freezing(cluster.workers[0] if role == "worker" else cluster.scheduler) as freeze,
        during_level(2, lambda: (freeze(), looks.append(True))),
        mock.patch.object(Clock, "check", check),
        pytest.raises(oofsg.Stopped),
    ):
        mine(cluster.address, store=tmp_path)
    assert mine(cluster.address, store=tmp_path) == expected


def test_a_scheduler_that_stays_silent_is_lost(cluster, tmp_path):
    def stall():
        freeze()
        patience.start()

    patience = mock.patch("oofsg.execution.cluster.roster.SILENCE_SECONDS", 0.3)
    with freezing(cluster.scheduler) as freeze, during_level(2, stall):
        try:
            with pytest.raises(oofsg.Error, match="Lost the Dask scheduler"):
                mine(cluster.address, store=tmp_path)
        finally:
            patience.stop()


@contextmanager
def breaking(cluster, workers, place, number):
    """On these workers, a method fails. Yields a list that gets the runs that met it on each."""

    def install(dask_worker):
        from oofsg.execution.cluster.remote import RemoteWorker

        def fail(worker, *arguments):
            dask_worker.failed.add(getattr(worker, "_name", None) or arguments[0].name)
            raise OSError(number, os.strerror(number))

        dask_worker.failed, dask_worker.patch = set(), mock.patch.object(RemoteWorker, place, fail)
        dask_worker.patch.start()

    def remove(dask_worker):
        dask_worker.patch.stop()
        return len(dask_worker.failed)

    addresses, tries = sorted(cluster.client.nthreads())[:workers], []
    cluster.client.run(install, workers=addresses)
    try:
        yield tries
    finally:
        tries += cluster.client.run(remove, workers=addresses).values()


@pytest.mark.parametrize(
    ("place", "number"),
    [("__init__", errno.EROFS), ("receive_shards", errno.ENOSPC), ("run", errno.ETIMEDOUT)],
)
def test_a_worker_whose_system_fails_is_left_out(cluster, expected, said, place, number):
    with breaking(cluster, 1, place, number) as tries:
        assert mine(cluster.client) == expected
    assert tries == [1]
    assert f"which failed: [Errno {number}]" in said()


def test_the_last_such_worker_ends_the_run_with_its_cause(cluster, expected, tmp_path):
    cause = r"worker tcp://127\.0\.0\.1:\d+ failed: .*Input/output error"
    with breaking(cluster, 2, "run", errno.EIO) as tries, pytest.raises(oofsg.Error, match=cause):
        mine(cluster.client, store=tmp_path)
    assert tries == [1, 1]
    assert mine(cluster.client, store=tmp_path) == expected


def test_a_scheduler_without_oofsg(tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text("import sys; sys.modules['oofsg'] = None")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    with (
        LoopbackCluster(tmp_path, workers=0) as cluster,
        pytest.raises(oofsg.Error, match="scheduler has no oofsg"),
    ):
        mine(cluster.address, store=tmp_path / "store")


def test_a_frozen_worker_is_replaced_when_dask_gives_it_up(tmp_path, monkeypatch, expected, said):
    monkeypatch.setenv("DASK_DISTRIBUTED__SCHEDULER__WORKER_TTL", "12s")
    with (
        LoopbackCluster(tmp_path, workers=2) as cluster,
        freezing(cluster.workers[0]) as freeze,
        mock.patch("oofsg.execution.cluster.roster.GREETING_SECONDS", HANG),
        during_level(2, freeze),
    ):
        assert mine(cluster.client) == expected
    assert "lost the worker" in said()
