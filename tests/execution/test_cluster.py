"""Mining on a real Dask scheduler and worker processes, all on loopback."""

import contextlib
import logging
import os
import random
import signal
import socket
import subprocess
import time
from unittest import mock

import pytest

import oofsg
import random_points
from cases import METHODS, TREE_KINDS, kind_id, records
from commands import OOFSG, oofsg_command, write_graphs
from mixed.limits import limited
from oofsg.engine import tuning
from planted import with_classes
from random_graphs import forests, named, random_forest, variants
from random_points import point_records
from runs import SEARCHES, flip, molecules, stopping_at, store_of, text

pytest.importorskip("distributed")
from clusters import during_level, folders_of_runs, shard_copies, without_a_shared_disk
from loopback_cluster import LoopbackCluster

GRAPHS = records(molecules(60, size=10), classes="ab" * 30)


@pytest.fixture(scope="module")
def shared_cluster(tmp_path_factory):
    with LoopbackCluster(tmp_path_factory.mktemp("cluster"), workers=2) as started:
        yield started


@pytest.fixture
def cluster(shared_cluster):
    with mock.patch("oofsg.readers.core.batching.SHARD_ROWS", 200):
        yield shared_cluster


@pytest.fixture
def apart():
    with without_a_shared_disk():
        yield


@pytest.fixture(scope="module")
def expected():
    return text(oofsg.mine(GRAPHS, 6))


@pytest.mark.parametrize("wanted", SEARCHES, ids=lambda wanted: " ".join(wanted) or "plain")
@pytest.mark.long
def test_every_kind_of_run_gives_the_local_output(cluster, wanted):
    graphs = GRAPHS[:20]
    remote = oofsg.mine(graphs, 4, cluster=cluster.client, **wanted)
    assert text(remote) == text(oofsg.mine(graphs, 4, **wanted)) != b""


@pytest.mark.long
def test_points_give_the_local_output(cluster, apart):
    clouds = point_records(random_points.variants(random.Random(3), 1, 4) * 6)
    remote = oofsg.mine(clouds, 12, geometric=1, cutoff=4, cluster=cluster.client)
    assert len(remote._stored.collection.shards) > 1
    assert len(remote[-1].vertex_labels) > 2
    assert text(remote) == text(oofsg.mine(clouds, 12, geometric=1, cutoff=4))


@pytest.mark.parametrize("wanted", [{"maximal": True}, {"top": 4, "by": "size"}], ids=" ".join)
def test_a_look_ahead_gathers_its_graphs_from_the_workers(cluster, apart, wanted):
    with mock.patch("oofsg.mining.selection.ahead.FIRST_STEPS", 10**12):
        remote = oofsg.mine(GRAPHS[:20], 4, cluster=cluster.client, **wanted)
    assert remote._stored.leapt
    assert len(remote._stored.collection.shards) > 1
    assert text(remote) == text(oofsg.mine(GRAPHS[:20], 4, **wanted)) != b""


@pytest.mark.parametrize(
    "wanted",
    [{"max_p": 0.05, "distinct": 3}, {"max_p": 0.05, "shuffles": 39}, {"top": 5, "by": "score"}],
    ids=" ".join,
)
def test_findings_give_the_local_output(cluster, wanted):
    graphs, options = with_classes(50), wanted | {"max_edges": 3}
    remote = oofsg.mine(graphs, cluster=cluster.client, **options)
    assert text(remote) == text(oofsg.mine(graphs, **options)) != b""


@pytest.mark.parametrize(
    "wanted",
    [
        {"trees": "unordered", "whole_subtrees": True, "measure": "occurrences"},
        {"trees": "ordered", "embedded": True, "max_levels": 2, "max_edges": 3},
        {"min_density": 0.5, "max_degree": 2},
    ],
    ids=" ".join,
)
def test_parts_of_trees_give_the_local_output(cluster, apart, wanted):
    graphs = records([random_forest(random.Random(seed), 10) for seed in range(40)])
    remote = oofsg.mine(graphs, 2, cluster=cluster.client, **wanted)
    assert text(remote) == text(oofsg.mine(graphs, 2, **wanted)) != b""


@pytest.mark.parametrize("kind", TREE_KINDS, ids=kind_id)
def test_trees_give_the_local_output(cluster, kind):
    graphs = records([random_forest(random.Random(seed), 10) for seed in range(40)])
    remote = oofsg.mine(graphs, 6, cluster=cluster.client, **kind)
    assert text(remote) == text(oofsg.mine(graphs, 6, **kind)) != b""
    with pytest.raises(oofsg.InputError, match="is no forest"):
        oofsg.mine(GRAPHS, 6, cluster=cluster.client, **kind)


@pytest.mark.parametrize(
    ("family", "wanted"),
    [
        (named, {}),
        (named, {"measure": "mni", "max_edges": 3}),
        (variants, {"measure": "mni"}),
        (forests, {"trees": "unordered"}),
    ],
)
def test_pruning_gives_the_local_output(cluster, family, wanted):
    graphs = records(family(random.Random(2)) * 12)
    with limited(["early pruning"]):
        remote = oofsg.mine(graphs, 12, closed=True, cluster=cluster.client, **wanted)
    assert text(remote) == text(oofsg.mine(graphs, 12, closed=True, **wanted)) != b""


@pytest.mark.parametrize("shared_disk", [True, False])
def test_workers_search_subtrees(cluster, expected, shared_disk):
    """They get every shard, and this process lays out none."""
    with (
        contextlib.nullcontext() if shared_disk else without_a_shared_disk(),
        limited(["tiny subtrees"]),
        mock.patch("oofsg.mining.subtrees.task.FlatShards", side_effect=AssertionError),
        mock.patch("oofsg.mining.counting.count_in_shards", side_effect=AssertionError),
    ):
        assert text(oofsg.mine(GRAPHS, 6, cluster=cluster.client)) == expected


def test_workers_guess_subtrees_in_samples_of_their_own(cluster, expected):
    def always_sample():
        from unittest import mock

        mock.patch("oofsg.mining.subtrees.samples.share_for", return_value=0.5).start()

    def samples_drawn():
        from unittest import mock

        from oofsg.mining.subtrees import samples

        drawn = samples.share_for.call_count
        mock.patch.stopall()
        return drawn

    cluster.client.run(always_sample)
    try:
        with limited(["guessed subtrees"]):
            assert text(oofsg.mine(GRAPHS, 6, cluster=cluster.client)) == expected
    finally:
        drawn = cluster.client.run(samples_drawn)
    assert any(drawn.values())


@pytest.mark.long
def test_workers_search_in_slices(cluster):
    def set_methods(values):
        from oofsg.engine import tuning

        vars(tuning).update(values)

    before = {name: getattr(tuning, name) for name in METHODS["slices"]}
    cluster.client.run(set_methods, METHODS["slices"])
    try:
        with mock.patch("oofsg.progress.events.Progress.searched") as searched:
            remote = oofsg.mine(GRAPHS[:4], 3, closed=True, cluster=cluster.client)
    finally:
        cluster.client.run(set_methods, before)
    assert searched.called
    assert text(remote) == text(oofsg.mine(GRAPHS[:4], 3, closed=True)) != b""


def test_shards_travel_once_and_instances_stay_on_the_workers(
    cluster, apart, expected, tmp_path, caplog
):
    seen = {}

    def look():
        seen["shards"] = [len(shard_copies(cluster, worker)) for worker in (0, 1)]
        seen["files"] = len(list(cluster.folder.glob("worker-*/**/oofsg-*/*")))
        seen["blobs"] = len(os.listdir(tmp_path / "blobs"))

    with during_level(4, look), caplog.at_level(logging.DEBUG, "oofsg.cluster"):
        run = oofsg.mine(GRAPHS, 6, store=tmp_path, cluster=cluster.address)
    status = store_of(run).status()
    assert text(run) == expected
    assert caplog.records[-1].args[0] == status["disk"]["graphs"]
    assert min(seen["shards"]) > 1
    assert sum(seen["shards"]) == status["shards"] == seen["blobs"] < seen["files"]
    assert shard_copies(cluster) == []


def test_a_damaged_copy_is_sent_again(cluster, apart, expected):
    def damage(_, level):
        for path in shard_copies(cluster) if level.edges == 1 else ():
            flip(path)

    with mock.patch("oofsg.progress.events.Progress.level_done", damage):
        assert text(oofsg.mine(GRAPHS, 6, cluster=cluster.client)) == expected


def test_a_result_that_is_slow_to_fetch_outlasts_the_waits_for_it(cluster):
    from oofsg.execution.cluster.link import Reply

    class SlowToSend(bytes):
        def __reduce__(self):
            time.sleep(0.5)
            return bytes, (bytes(self),)

    reply, waits = Reply(cluster.client.submit(lambda: SlowToSend(b"tally")), cluster.client), 0
    for waits in range(1, 500):  # noqa: B007
        with contextlib.suppress(TimeoutError):
            assert reply.result(timeout=0.02) == b"tally"
            break
    assert 1 < waits < 499


@pytest.mark.parametrize("with_cluster", [True, False])
@pytest.mark.long
def test_a_killed_coordinator_resumes(cluster, tmp_path, with_cluster):
    path = write_graphs(tmp_path / "graphs.txt", molecules(8000))
    flags = [path, "-s", "100", "--store", tmp_path / "store"]
    remote = ["--cluster", cluster.address]
    with subprocess.Popen([*OOFSG, "mine", *flags, *remote], stderr=subprocess.PIPE) as miner:
        next(line for line in miner.stderr if line.startswith(b"level 2"))
        miner.send_signal(signal.SIGKILL)
    resumed = oofsg_command("resume", *flags[3:], *remote * with_cluster)
    assert "level 4" in resumed.stderr
    assert resumed.stdout == oofsg_command("mine", *flags[:3]).stdout

    def allow_idling(seconds):
        from oofsg.execution.cluster import remote

        remote.IDLE_SECONDS = seconds

    cluster.client.run(allow_idling, 0)
    for _ in range(300):
        time.sleep(0.1 * bool(folders_of_runs(cluster)))
    cluster.client.run(allow_idling, 900)
    assert folders_of_runs(cluster) == []


def test_no_scheduler(tmp_path):
    with (
        socket.socket() as closed,
        mock.patch("oofsg.execution.cluster.connecting.CONNECT_SECONDS", 0.5),
    ):
        closed.bind(("127.0.0.1", 0))
        with pytest.raises(oofsg.Error, match="Cannot reach a Dask scheduler"):
            oofsg.mine(GRAPHS, 6, store=tmp_path, cluster=f"127.0.0.1:{closed.getsockname()[1]}")


def test_tls_without_a_certificate(tmp_path):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        with pytest.raises(oofsg.Error, match="no TLS certificate"):
            oofsg.mine(
                GRAPHS, 6, store=tmp_path, cluster=f"tls://127.0.0.1:{closed.getsockname()[1]}"
            )


@pytest.fixture
def batched(cluster):
    """A graph a shard, and up to 16 shards a task. Gives the size of each task that is sent."""
    from oofsg.execution.batches import parts_of
    from oofsg.execution.cluster.link import Link

    sizes = []

    def send(link, task, send=Link.send):
        sizes.append(len(parts_of(task)))
        return send(link, task)

    with (
        mock.patch("oofsg.readers.core.batching.SHARD_ROWS", 10),
        mock.patch("oofsg.execution.cluster.coordinator._MOST_SHARDS_IN_A_TASK", 16),
        mock.patch.object(Link, "send", send),
    ):
        yield sizes


def test_a_task_sums_many_shards(cluster, apart, batched, expected, caplog):
    with caplog.at_level(logging.DEBUG, "oofsg.cluster"):
        run = oofsg.mine(GRAPHS, 6, cluster=cluster.client)
    assert text(run) == expected
    assert set(batched) == {16, 14}  # 60 shards: two tasks of each size in a pass
    assert caplog.records[-1].args[0] == store_of(run).status()["disk"]["graphs"]


def test_a_lost_batch_is_halved_and_counts_once(cluster, apart, batched, expected):
    def damage(_, level):
        for path in shard_copies(cluster, 0) if level.edges == 1 else ():
            flip(path)

    with mock.patch("oofsg.progress.events.Progress.level_done", damage):
        assert text(oofsg.mine(GRAPHS, 6, cluster=cluster.client)) == expected
    assert min(batched) <= 8


@pytest.mark.parametrize("check", [70, 130])
def test_batches_go_on_from_where_threads_stopped(cluster, batched, expected, tmp_path, check):
    with oofsg.Store(tmp_path, threads=1) as store:
        store.add(GRAPHS)
        with stopping_at(check), pytest.raises(oofsg.Stopped):
            store.mine(6)
        assert text(store.mine(6, cluster=cluster.client)) == expected
    assert max(batched) == 16


def test_workers_that_see_the_store_are_sent_no_shards(cluster, expected, caplog):
    with caplog.at_level(logging.DEBUG, "oofsg.cluster"):
        assert text(oofsg.mine(GRAPHS, 6, cluster=cluster.client)) == expected
    shards, codes, _ = caplog.records[-1].args
    assert shards == 0 < codes


def test_damage_in_a_shared_store_is_reported_as_such(cluster, tmp_path):
    with oofsg.Store(tmp_path) as store:
        store.add(GRAPHS)
        flip(min((tmp_path / "blobs").iterdir()))
        with pytest.raises(oofsg.StoreError, match="checksum is wrong"):
            store.mine(6, cluster=cluster.client)


@pytest.fixture
def sums():
    """Each of the two workers counts as five threads, and sums two shares at a time."""
    from oofsg.execution.cluster.coordinator import Coordinator
    from oofsg.execution.cluster.link import Link

    def open_link(self, address, _, reads_store, real=Coordinator._open_link):
        return real(self, address, 5, reads_store)

    with (
        mock.patch.object(Coordinator, "_open_link", open_link),
        mock.patch("oofsg.execution.cluster.coordinator._SHARES_IN_A_SUM", 2),
        mock.patch.object(Link, "add_up", autospec=True, side_effect=Link.add_up) as add_up,
    ):
        yield add_up


@pytest.mark.parametrize("damaged", [False, True])
def test_workers_add_up_their_counts_in_a_tree(cluster, apart, sums, damaged):
    def damage(_, level):
        for path in shard_copies(cluster, 0) if damaged and level.edges == 1 else ():
            flip(path)

    with mock.patch("oofsg.progress.events.Progress.level_done", damage):
        remote = oofsg.mine(GRAPHS, 6, max_edges=3, cluster=cluster.client)
    assert text(remote) == text(oofsg.mine(GRAPHS, 6, max_edges=3)) != b""
    assert sums.call_count > 12


def test_workers_draw_the_sample_of_a_forecast(cluster):
    with (
        mock.patch.multiple("oofsg.mining.forecast", LEAST_IN_SAMPLE=3, LARGEST_SHARE=1),
        mock.patch("oofsg.progress.events.Progress.start") as start,
    ):
        remote = oofsg.mine(GRAPHS, 12, cluster=cluster.client)
    assert "levels 2 to" in str(start.call_args_list)
    assert text(remote) == text(oofsg.mine(GRAPHS, 12)) != b""
