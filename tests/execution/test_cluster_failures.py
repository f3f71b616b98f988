"""Workers and schedulers that come and go in mid-run. All are real processes, on loopback."""

import os
from unittest import mock

import pytest

import oofsg
from cases import records
from clusters import during_level, shard_copies, without_a_shared_disk
from runs import molecules, text

distributed = pytest.importorskip("distributed")
from loopback_cluster import LoopbackCluster  # noqa: E402

GRAPHS = records(molecules(60, size=10))
HANG = 240  # seconds after which a run counts as hanging
pytestmark = pytest.mark.long


@pytest.fixture(scope="module")
def expected():
    return text(oofsg.mine(GRAPHS, 6, max_edges=5))


@pytest.fixture(autouse=True)
def small_shards():
    with mock.patch("oofsg.readers.core.batching.SHARD_ROWS", 150), without_a_shared_disk():
        yield


def mine(cluster, **options):
    return text(oofsg.mine(GRAPHS, 6, max_edges=5, cluster=cluster, time_limit=HANG, **options))


def test_a_killed_worker_a_late_one_and_one_of_another_version(tmp_path, expected):
    late_shards = []

    def note(_, level):
        late_shards.extend(shard_copies(cluster, 2))

    with LoopbackCluster(tmp_path, workers=2) as cluster:
        with during_level(3, cluster.workers[0].kill):
            assert mine(cluster.client) == expected

        with (
            during_level(2, lambda: cluster.add_workers(1)),
            mock.patch("oofsg.progress.events.Progress.level_done", note),
        ):
            assert mine(cluster.client) == expected
        assert late_shards

        (tmp_path / "other").mkdir()
        (tmp_path / "other" / "sitecustomize.py").write_text(
            "import oofsg; oofsg.__version__ = '0.1'"
        )
        paths = os.pathsep.join([str(tmp_path / "other"), os.environ.get("PYTHONPATH", "")])
        with (
            during_level(2, lambda: cluster.add_workers(1, {**os.environ, "PYTHONPATH": paths})),
            mock.patch("oofsg.progress.events.Progress.say") as say,
        ):
            assert mine(cluster.client) == expected
        assert "which has oofsg 0.1" in str(say.call_args_list)
        with pytest.raises(oofsg.Error, match=r"has oofsg 0\.1, and this is"):
            mine(cluster.client, store=tmp_path / "refused")


def test_a_worker_retires_at_the_end_of_its_lifetime(tmp_path, expected):
    def outlast_it():
        assert shard_copies(cluster, 1)
        cluster.workers[1].wait(timeout=60)  # it leaves only once it has handed on its results

    with LoopbackCluster(tmp_path, workers=1) as cluster:
        cluster.start_worker("--lifetime", "7s")
        cluster.client.wait_for_workers(2, timeout=HANG)
        with during_level(2, outlast_it):
            assert mine(cluster.address) == expected


def test_an_adaptive_cluster_starts_from_no_workers(tmp_path, expected):
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(
            n_workers=0,
            threads_per_worker=1,
            worker_dashboard_address="127.0.0.1:0",
            local_directory=str(tmp_path),
            **loopback,
        ) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        cluster.adapt(minimum=0, maximum=1)
        assert mine(client) == expected


def test_a_restarted_scheduler(tmp_path, expected):
    def restart():
        cluster.scheduler.kill()
        cluster.scheduler.wait()
        cluster.start_scheduler(int(cluster.address.rpartition(":")[2]))
        cluster.start_worker()

    with (
        LoopbackCluster(tmp_path, workers=1) as cluster,
        mock.patch("oofsg.execution.cluster.connecting.CONNECT_SECONDS", HANG),
    ):
        cluster.client.close()
        with during_level(3, restart):
            assert mine(cluster.address) == expected
        assert cluster.workers[0].wait(timeout=HANG) is not None


def test_a_scheduler_that_is_lost_or_has_no_workers(tmp_path, expected):
    store = tmp_path / "store"
    with (
        LoopbackCluster(tmp_path, workers=0) as cluster,
        mock.patch("oofsg.execution.cluster.connecting.CONNECT_SECONDS", 2),
    ):
        with pytest.raises(oofsg.Stopped):
            oofsg.mine(GRAPHS, 6, max_edges=5, store=store, cluster=cluster.address, time_limit=1)
        cluster.add_workers(1)
        cluster.client.close()
        with during_level(3, cluster.scheduler.kill), pytest.raises(oofsg.Error, match="Lost the"):
            mine(cluster.address, store=store)
    assert mine(None, store=store) == expected
