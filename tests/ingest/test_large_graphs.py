"""A graph that is stored as blocks behaves as it does in one shard."""

import errno
import os
import warnings

import pytest

import oofsg
from large_graphs import as_tve, contents, random_graph, shrink
from loopback_cluster import LoopbackCluster
from oofsg.execution.clock import Clock
from oofsg.readers.core.step_files import StepFiles
from reading_helpers import graphs, saved

pytestmark = pytest.mark.filterwarnings("ignore::oofsg.InputWarning")


def pieces(store):
    return store._store.collection().pieces


def checksums(store):
    return [piece.file.checksum for piece in pieces(store)]


def found(run):
    return sorted((pattern.key, pattern.support) for pattern in run)


def outcome(folder, source, **options):
    with oofsg.Store(folder) as store:
        with warnings.catch_warnings(record=True, action="always") as caught:
            store.add(source, **options)
        repeats = [str(each.message).split()[0] for each in caught if "repeat" in str(each.message)]
        run = store.mine(2, measure="mni", max_edges=2)
        images = {pattern.key: sorted(pattern.images()) for pattern in run}
        store.export_graphs(f"{folder}.txt")
        store.export_graphs(f"{folder}.jsonl")
        assert store.verify() and store.status()["graphs"] == 3
        exported = [
            (graph.name, graph.graph_class, contents(graph))
            for graph in graphs(f"{folder}.txt", f"{folder}.jsonl", memory=1 << 30)
        ]
        plain = found(store.mine(1, max_edges=2))
        return len(pieces(store)), (found(run), images, plain, exported, repeats)


@pytest.mark.parametrize(
    ("seed", "options"),
    [
        (0, {}),
        (1, {"directed": True}),
        (2, {"ignore_labels": "all", "classes": ["p", "q", "p"]}),
        (3, {"vertex_label": "id", "class_from": "header"}),
        (5, {"ignore_labels": "edge", "classes": {"a 1": "p", "g 2": "q", "z 1": "q"}}),
    ],
)
def test_blocks_give_what_one_shard_gives(tmp_path, monkeypatch, seed, options):
    large = as_tve(*random_graph(seed), seed or None, title="t # g 2\n")
    path = saved(tmp_path, f"t # a 1\nv 0 A\nv 1 B\ne 0 1 x\n{large}t # z 1\nv 0 A\ne 0 0 y\n")
    whole, expected = outcome(tmp_path / "whole", path, **options)
    shrink(monkeypatch)
    blocks, actual = outcome(tmp_path / "blocks", path, **options)
    assert whole == 1 and blocks > 8
    assert actual == expected and expected[2] and expected[4]
    assert not (tmp_path / "blocks" / "sorting").exists()


@pytest.fixture
def path(tmp_path, monkeypatch):
    shrink(monkeypatch, 20, 30)
    return saved(tmp_path, as_tve(*random_graph(1), seed=1, title="t\n"))


@pytest.fixture
def expected(tmp_path, path):
    with oofsg.Store(tmp_path / "expected", threads=1, memory="2GB") as store:
        store.add(path)
        return checksums(store)


def count_writes(monkeypatch):
    written, write = [], StepFiles.write

    def counted(self, stage, number, data):
        written.append((stage, number))
        write(self, stage, number, data)

    monkeypatch.setattr(StepFiles, "write", counted)
    return written


def stop(clock):
    raise oofsg.Stopped("Stopped at the time limit.")


def test_each_attempt_gains_ground_and_repeats_no_step(tmp_path, monkeypatch, path, expected):
    written = count_writes(monkeypatch)
    monkeypatch.setattr(Clock, "check", stop)
    for _ in range(40):
        with oofsg.Store(tmp_path / "s") as store:
            try:
                store.add(path)
            except oofsg.Stopped:
                assert store.status()["graphs"] == 0
                continue
            assert checksums(store) == expected
            break
    else:
        pytest.fail("the import never ended")
    assert len(written) == len(set(written)) > 10


@pytest.mark.parametrize("writes", [3, 10, 17, 22])
@pytest.mark.parametrize("fault", [KeyboardInterrupt, OSError])
def test_an_interrupted_import_goes_on(tmp_path, monkeypatch, path, expected, writes, fault):
    left, sync = iter(range(writes)), os.fsync

    def failing(descriptor):
        if next(left, None) is None:
            raise fault(errno.ENOSPC, "No space")
        sync(descriptor)

    with oofsg.Store(tmp_path / "s") as store, monkeypatch.context() as patch:
        patch.setattr(os, "fsync", failing)
        with pytest.raises((KeyboardInterrupt, oofsg.StoreError)):
            store.add(path)
    written = count_writes(monkeypatch)
    with oofsg.Store(tmp_path / "s") as store:
        store.add(path)
        assert checksums(store) == expected and store.verify()
    assert ("questions", 0) not in written


def test_damaged_or_stale_parts_are_not_used(tmp_path, monkeypatch, path, expected):
    other = saved(tmp_path, as_tve(*random_graph(2)), "other")
    for source in other, path:
        with oofsg.Store(tmp_path / "s") as store, monkeypatch.context() as patch:
            patch.setattr(Clock, "check", stop)
            with pytest.raises(oofsg.Stopped):
                store.add(source)
    [part] = (tmp_path / "s" / "sorting").glob("*/*/edges-0.*")
    part.write_bytes(part.read_bytes()[:-1] + b"\x7f")
    with oofsg.Store(tmp_path / "s") as store:
        store.add(path)
        assert checksums(store) == expected


def test_the_same_graph_is_recognised(tmp_path, path):
    with oofsg.Store(tmp_path / "s") as store:
        store.add(path)
    os.utime(path, (1, 1))
    with oofsg.Store(tmp_path / "s") as store:
        store.add(path)
        assert store.status()["graphs"] == 1
    copy = saved(tmp_path, path.read_text(), "copy")
    assert found(oofsg.mine(copy, 3, measure="mni", max_edges=1, store=tmp_path / "s"))
    changed = saved(tmp_path, path.read_text() + "v new A\n", "changed")
    with pytest.raises(oofsg.StoreError, match="other graphs"):
        oofsg.mine(changed, 3, measure="mni", store=tmp_path / "s")


def test_unseen_input_and_reading(tmp_path, monkeypatch):
    path = saved(tmp_path, as_tve(*random_graph(3)))
    run = oofsg.mine(path, 1, max_edges=2)

    def seen():
        [graph] = oofsg.read(path)
        edges = sorted((*sorted(edge[:2]), edge[2]) for edge in graph.edges(data="label"))
        previewed = oofsg.preview(path, max_edges=1, time_limit=60)["rows"][0]["patterns"]
        return run.features(path).sum(), dict(graph.nodes(data="label")), edges, previewed

    expected = seen()
    shrink(monkeypatch)
    assert seen() == expected and expected[0] == len(run)


def test_a_large_graph_is_not_half_skipped(path):
    with pytest.raises(oofsg.InputError, match="cannot be skipped for its class"):
        oofsg.mine(path, 1, classes={"other": "p"}, skip_invalid=True)


@pytest.mark.long
def test_blocks_on_dask(tmp_path, monkeypatch):
    path = saved(tmp_path, as_tve(*random_graph(1), seed=1))
    asked = [{"min_support": 2, "measure": "mni"}, {"min_support": 1}]
    expected = [found(oofsg.mine(path, max_edges=3, **each)) for each in asked]
    shrink(monkeypatch)
    with LoopbackCluster(tmp_path, workers=2) as cluster:
        runs = [oofsg.mine(path, max_edges=3, cluster=cluster.client, **each) for each in asked]
    assert list(map(found, runs)) == expected
