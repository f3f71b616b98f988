"""An import on Dask workers leaves the store, the warnings and the errors of one without them."""

import warnings
from functools import partial
from unittest import mock

import pytest

import oofsg
from oofsg.ingest import on_workers
from oofsg.ingest.input import Input
from oofsg.ingest.pieces import Written
from oofsg.readers.core.options import ReadLimits, ReadOptions
from oofsg_storage.database import Database
from oofsg_storage.files import BlockWriter
from runs import stopping_at

pytest.importorskip("distributed")
from clusters import without_a_shared_disk
from loopback_cluster import LoopbackCluster

SHARD_ROWS = 200
pytestmark = pytest.mark.long


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    def use_small_shards(rows):
        from oofsg.readers.core import batching

        batching.SHARD_ROWS = rows

    with (
        LoopbackCluster(tmp_path_factory.mktemp("cluster"), workers=2) as started,
        mock.patch("oofsg.readers.core.batching.SHARD_ROWS", SHARD_ROWS),
    ):
        started.client.run(use_small_shards, SHARD_ROWS)
        yield started.client


def tve(title="t # g{}"):
    lines = []
    for number in range(200):
        lines += [title.format(number), *(f"v {at} {'CNO'[at * number % 3]}" for at in range(9))]
        lines += [f"e {at} {(at + 1 + number % 4) % 9} {at % 2}" for at in range(9)]
    return "\n".join(lines) + "\n"


def later(old, new):
    """A change to the 150th graph."""
    before, title, after = tve().partition("t # g150\n")
    return before + title + after.replace(old, new, 1)


def imported(store, paths, cluster, **options):
    """All that an import leaves, and how many batches this process wrote."""
    with (
        warnings.catch_warnings(record=True) as caught,
        mock.patch.object(Written, "of", side_effect=Written.of) as written,
        oofsg.Store(store) as opened,
    ):
        warnings.simplefilter("always", oofsg.InputWarning)
        try:
            opened.add(*paths, cluster=cluster, **options)
        except oofsg.InputError as error:
            return str(error), written.call_count
    with Database(store, writable=False) as database:
        record = database.catalog.imports[0]
        shards = [(each.block.checksum, each.graphs, each.rows) for each in record.shards.values()]
        left = shards, record.traits, record.classes, record.skipped, record.batches
    told = [str(each.message) for each in caught if each.category is oofsg.InputWarning]
    return (*left, told), written.call_count


ALL, SOME, NONE = "all", "some", "none"  # of the batches that workers make
CASES = {
    "named": ([tve()], {}, ALL),
    "numbered by their place": ([tve("t"), tve("t")], {}, ALL),
    "no last newline": ([tve()[:-1]], {}, ALL),
    "cut short": ([tve()[:-3]], {}, ALL),
    "classes": ([tve("t # {0} c{0:b}")], {"class_from": "header"}, ALL),
    "no labels": ([tve()], {"ignore_labels": "edge", "directed": True}, ALL),
    "a repeated edge": ([later("e 0", "e 0 1 0\ne 0 1 0\ne 0")], {}, ALL),
    "UTF-8": ([later("v 1 C", "v 1 é")], {}, ALL),
    "a fault that is skipped": ([later("e 0", "e 99")], {"skip_invalid": True}, ALL),
    "a fault": ([later("e 0", "e 99")], {}, ALL),
    "nothing but faults": ([tve().replace("e 0", "e 99")], {"skip_invalid": True}, NONE),
    "Windows-1252": ([later("v 1 C", "v 1 é").encode("cp1252")], {}, SOME),
    "a carriage return": ([later("\n", "\r")], {}, SOME),
    "a file of another format": ([tve(), "graph { a -- b }"], {}, SOME),
    "carriage returns": ([tve().replace("\n", "\r\n")], {}, NONE),
    "tiny graphs": (["t\nv 0 a\n" * 2000], {}, NONE),
}


@pytest.mark.parametrize(("texts", "options", "share"), CASES.values(), ids=CASES)
def test_workers_make_the_same_import(cluster, tmp_path, texts, options, share):
    paths = [tmp_path / f"{at}.txt" for at in range(len(texts))]
    for path, text in zip(paths, texts, strict=True):
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
    expected, batches = imported(tmp_path / "here", paths, None, **options)
    found, here = imported(tmp_path / "there", paths, cluster, **options)
    assert found == expected
    assert batches > 10
    assert share == (ALL if here == 0 else NONE if here == batches else SOME)


def test_a_relative_path_names_its_own_folder_as_the_class(cluster, tmp_path, monkeypatch):
    (folder := tmp_path / "actives").mkdir()
    (folder / "graphs.txt").write_text(tve())
    monkeypatch.chdir(folder)
    found, here = imported(tmp_path / "there", ["graphs.txt"], cluster, class_from="folder")
    assert (found[2], here) == ({"actives": 200}, 0)


def test_a_file_that_is_replaced_meanwhile_is_not_spliced(cluster, tmp_path):
    (path := tmp_path / "graphs.txt").write_text(tve())
    (other := tmp_path / "other.txt").write_text(tve("t # other{}"))

    def replace_it(*_):
        if other.exists():
            other.rename(path)

    # With one errand under way, the later stretches are not read before the first is taken.
    with (
        mock.patch("oofsg.base.errands._UNDER_WAY", 0.5),
        mock.patch("oofsg.ingest.importing.warn_of_skipped", replace_it),
    ):
        message, _ = imported(tmp_path / "there", [path], cluster)
    assert "graphs.txt: the file changed while it was read" in message
    assert imported(tmp_path / "there", [path], None) == imported(tmp_path / "here", [path], None)


def test_a_worker_leaves_nothing_behind_once_the_import_is_over(cluster, tmp_path):
    (path := tmp_path / "graphs.txt").write_text(tve())
    (scratch := tmp_path / "scratch").mkdir()
    source, limits = Input([path], ReadOptions()), ReadLimits(1, 10**8, str(scratch))
    with BlockWriter(str(scratch)) as writer:
        mark = writer.finish(sync=False)
    write = Written.of

    def write_as_the_store_closes(*arguments, **options):
        if len(left := list(scratch.iterdir())) == 2:
            for file in left:
                file.unlink()
        return write(*arguments, **options)

    def start(work, item):
        return mock.Mock(result=partial(work, item))

    errands = mock.Mock(width=1, shared_mark=mark, start=start)
    with mock.patch.object(Written, "of", write_as_the_store_closes):
        assert not next(on_workers.written(source, errands, limits, 0, 0, count_repeats=True), None)
    assert not list(scratch.iterdir())


def test_without_a_shared_disk_this_process_reads(cluster, tmp_path):
    (path := tmp_path / "graphs.txt").write_text(tve())
    with without_a_shared_disk():
        assert imported(tmp_path / "a", [path], cluster) == imported(tmp_path / "b", [path], None)


@pytest.mark.parametrize("begins_there", [True, False])
def test_an_import_goes_on_in_the_other_place(cluster, tmp_path, begins_there):
    (path := tmp_path / "graphs.txt").write_text(tve("t"))
    first, second = (cluster, None) if begins_there else (None, cluster)
    with oofsg.Store(tmp_path / "a") as store, stopping_at(9), pytest.raises(oofsg.Stopped):
        store.add(path, cluster=first)
    expected, batches = imported(tmp_path / "b", [path], None)
    found, here = imported(tmp_path / "a", [path], second)
    assert found == expected
    assert here < batches if begins_there else here == 0


def test_workers_call_rdkit_whatever_their_disk(cluster, tmp_path):
    chem = pytest.importorskip("rdkit.Chem")
    from oofsg.readers.chem import molecule_batches

    texts = (chem.MolToMolBlock(chem.MolFromSmiles("C" * (size % 9) + "O")) for size in range(80))
    (path := tmp_path / "alcohols.sdf").write_text("$$$$\n".join(texts))
    with (
        without_a_shared_disk(),
        mock.patch.object(molecule_batches, "_parse", side_effect=AssertionError("parsed here")),
    ):
        found = imported(tmp_path / "there", [path], cluster)
    assert found == imported(tmp_path / "here", [path], None)
    assert len(found[0][0]) > 10
