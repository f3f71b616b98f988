"""A Dask worker keeps to its share of --memory-limit."""

from unittest import mock

import pytest

import oofsg
from cases import records
from runs import molecules, text

pytest.importorskip("distributed")
from loopback_cluster import LoopbackCluster

GRAPHS = records(molecules(30, size=10))
pytestmark = pytest.mark.long


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with LoopbackCluster(tmp_path_factory.mktemp("cluster"), workers=0) as started:
        started.start_worker("--memory-limit", "2GB")
        started.client.wait_for_workers(1, timeout=120)
        yield started


def on_the_worker(cluster, source):
    """Returns what the statements leave in `result`."""

    def execute():
        scope = {}
        exec(source, scope)
        return scope.get("result")

    (result,) = cluster.client.run(execute).values()
    return result


@pytest.fixture
def patched(cluster):
    yield lambda source: on_the_worker(cluster, f"from unittest import mock\n{source}")
    on_the_worker(cluster, "from unittest import mock; mock.patch.stopall()")


def test_a_worker_shares_its_memory_out_again_past_twelve_positions(cluster, patched):
    vertices = 400
    path = [f"L{at}" for at in range(16)] + ["rest"] * (vertices - 16)
    graphs = records([(path, [(at, at + 1, "x") for at in range(15)])])
    budget = "from oofsg.execution.budget import Budget\n"
    patched(
        budget + "mock.patch.object("
        "Budget, 'for_shards', autospec=True, side_effect=Budget.for_shards).start()"
    )
    with mock.patch("oofsg.mining.attempt.SLACK_FOR_SETS", 0):
        assert len(oofsg.mine(graphs, 1, measure="mni", cluster=cluster.client)) == 15 * 16 // 2
    rows = patched(budget + "result = [call.args[1] for call in Budget.for_shards.call_args_list]")
    twelve_positions = 2 * 12 * vertices // 8 // 52
    assert rows[-1] - rows[-2] == twelve_positions


def test_the_guard_of_a_leaking_worker_stops_the_run_resumably(cluster, patched, tmp_path):
    patched(
        "import time\n"
        "from oofsg import _kernel\n"
        "def leak(task, worker):\n"
        "    with mock.patch('oofsg.base.machine.resident', lambda: 1500 * 10**6):\n"
        "        for _ in range(6000):\n"
        "            if worker.stop.raised:\n"
        "                raise _kernel.Halted\n"
        "            time.sleep(0.01)\n"
        "mock.patch('oofsg.execution.tasks.CountTask.run', leak).start()"
    )
    with pytest.raises(oofsg.Error, match="larger --memory-limit"):
        oofsg.mine(GRAPHS, 6, max_edges=3, cluster=cluster.client, store=tmp_path / "store")
    with oofsg.Store(tmp_path / "store") as store:
        assert text(store.resume()) == text(oofsg.mine(GRAPHS, 6, max_edges=3))


def test_a_worker_that_is_too_small_is_named_with_its_own_flag(cluster, patched):
    patched("mock.patch('oofsg.execution.cluster.remote._MEMORY_SHARE', 0.01).start()")
    with pytest.raises(oofsg.Error, match=r"The worker tcp://127.0.0.1.* larger --memory-limit"):
        oofsg.mine(GRAPHS, 6, max_edges=3, cluster=cluster.client)
