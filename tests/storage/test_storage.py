"""Opening a store, its transactions, and sharing it between a writer and readers."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from ZODB.FileStorage import FileStorage

from oofsg_storage.blocks import InlineBlock
from oofsg_storage.connection import CACHE_BYTES
from oofsg_storage.database import Database, is_store, read_snapshot, writer_of
from oofsg_storage.errors import DamagedBlockError, StoreError
from storage_helpers import SAMPLES, add_block, blob_count, contents, files_of, make_store, stored


@pytest.fixture
def store(tmp_path):
    return make_store(tmp_path / "store")


@pytest.fixture
def writer(store):
    with Database(store, writable=True) as database:
        yield database


def test_a_store_reads_back(store):
    assert is_store(store)
    assert stored(store) == SAMPLES
    assert read_snapshot(store, lambda database: database.catalog.inline.read()) == b"inline bytes"


def test_create_keeps_an_existing_store(store):
    with Database(store, writable=True, create=True) as database:
        assert contents(database) == SAMPLES


def test_an_empty_or_absent_folder_becomes_a_store_only_on_request(tmp_path):
    for path in (tmp_path, tmp_path / "a" / "b"):
        with pytest.raises(StoreError, match=r"not an oofsg store|no such store"):
            Database(path, writable=True)
        assert not is_store(path)
        Database(path, writable=True, create=True).close()
        assert is_store(path)


@pytest.mark.parametrize("name", ["thesis.tex", "Data.fs", "tmp"])
def test_another_folder_is_never_touched(tmp_path, name):
    (tmp_path / name).write_text("mine")
    for path in (tmp_path, tmp_path / name):
        with pytest.raises(StoreError, match="new or empty folder"):
            Database(path, writable=True, create=True)
    assert os.listdir(tmp_path) == [name]
    assert (tmp_path / name).read_text() == "mine"


@pytest.mark.parametrize("writable", [False, True])
@pytest.mark.parametrize(
    ("text", "message"), [("oofsg store 4\n", "version 4.*Upgrade"), ("", "no format version")]
)
def test_an_unknown_version_is_refused(store, writable, text, message):
    (store / "oofsg-store").write_text(text)
    (store / "Data.fs").write_text("a later format")
    before = files_of(store)
    with pytest.raises(StoreError, match=message):
        Database(store, writable=writable, create=True)
    assert files_of(store) == before


def test_a_second_writer_is_told_who_holds_the_store(store):
    script = (
        "import sys; from oofsg_storage.database import Database;"
        "held = Database(sys.argv[2], writable=True); print(flush=True); input()"
    )
    command = [sys.executable, "-c", script, "add", store, "bolt://user:secret@localhost"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        holder.stdout.readline()
        assert writer_of(store) == f"pid {holder.pid} on {os.uname().nodename} (-c add)"
        with pytest.raises(StoreError, match=f"written by pid {holder.pid} on"):
            Database(store, writable=True)
        assert stored(store) == SAMPLES
        holder.kill()
    assert writer_of(store) is None
    assert stored(store, writable=True) == SAMPLES


def test_a_reader_writes_nothing(store):
    for name in ("writer.lock", "Data.fs.lock"):
        (store / name).unlink()
    (store / "tmp").rmdir()
    (store / "Data.fs").rename(store / "Data.fs.old")
    with open(store / "Data.fs.old", "ab") as file:
        file.write(b"half a commit")

    def times():
        return {path: path.stat().st_ctime_ns for path in [store, *store.rglob("*")]}

    before = times()
    with Database(store, writable=False) as reader:
        assert contents(reader) == SAMPLES
        for write in (reader.commit, reader.pack):
            with pytest.raises(StoreError, match="reading only"):
                write()
    assert writer_of(store) is None
    assert times() == before


def test_a_reader_keeps_its_snapshot_through_a_pack(store, writer):
    with Database(store, writable=False) as reader:
        add_block(writer, 3, b"three")
        writer.catalog.inline = InlineBlock(b"changed")
        writer.pack()
        assert contents(reader) == SAMPLES
        assert reader.catalog.inline.read() == b"inline bytes"


def test_read_snapshot_starts_again_when_a_block_is_taken_away(store, writer):
    def action(reader):
        if 0 in writer.catalog.samples:
            del writer.catalog.samples[0]
            writer.pack()
        return contents(reader)

    assert read_snapshot(store, action) == {1: b"one", 2: b"two"}


def test_read_snapshot_reports_real_damage(store, writer):
    os.remove(writer.locate(writer.catalog.samples[1]).path)
    with pytest.raises(DamagedBlockError, match="missing"):
        read_snapshot(store, contents)


def test_abort_undoes_adoption_and_discarding(store, writer):
    add_block(writer, 3, b"three")
    writer.discard(writer.catalog.samples.pop(0), derived=False)
    writer.abort()
    writer.commit()
    assert contents(writer) == SAMPLES
    assert blob_count(store) == 3


def test_what_could_not_be_read_back_is_not_committed(store, writer):
    writer.catalog.samples[3] = {"a set"}
    with pytest.raises(StoreError, match="set is not allowed"):
        writer.commit()
    assert contents(writer) == stored(store) == SAMPLES


def test_a_durable_block_goes_after_the_commit(store, writer):
    writer.discard(writer.catalog.samples.pop(0), derived=False)
    assert blob_count(store) == 3
    writer.commit()
    assert blob_count(store) == 2


@pytest.mark.parametrize("committed", [False, True])
def test_a_derived_block_goes_at_once_and_may_stay_missing(store, writer, committed):
    add_block(writer, 3, b"three", durable=False)
    if committed:
        writer.commit()
    writer.discard(writer.catalog.samples[3], derived=True)
    assert blob_count(store) == 3
    writer.pack()
    writer.close()
    with Database(store, writable=True) as database:
        file = database.locate(database.catalog.samples[3])
        with pytest.raises(DamagedBlockError, match="missing"):
            file.read()
        database.discard(database.catalog.samples.pop(3), derived=True)
        database.pack()
    assert stored(store) == SAMPLES


def test_pack_frees_what_the_catalog_does_not_reach(store, writer):
    writer.catalog.inline = InlineBlock(bytes(100_000))
    add_block(writer, 3, bytes(100_000))
    writer.commit()
    assert writer.disk_use() > 200_000
    del writer.catalog.inline, writer.catalog.samples[3]
    writer.pack()
    writer.close()
    assert writer.disk_use() < 10_000
    assert stored(store) == SAMPLES


def test_a_large_tree_survives_commits_and_packs(store, writer):
    tree = writer.catalog.samples
    tree.clear()
    tree.update({key: (key, "text") for key in range(40_000)})
    writer.commit()
    for key in range(100, 39_990):
        del tree[key]
    writer.pack()
    keys = [*range(100), *range(39_990, 40_000)]
    assert read_snapshot(store, lambda reader: list(reader.catalog.samples)) == keys


def test_the_cache_is_bounded(writer):
    blocks = writer.catalog.blocks = [InlineBlock(bytes(100_000)) for _ in range(60)]
    writer.commit()

    def cached():
        return sum(100_000 for block in blocks if block._p_changed is not None)

    assert cached() <= CACHE_BYTES
    assert sum(block.size for block in blocks) == cached() == 6_000_000
    writer.trim()
    assert cached() <= CACHE_BYTES
    assert all(block.read() == bytes(100_000) for block in blocks)
    assert cached() == 0


def test_databases_share_no_transaction_and_belong_to_no_thread(store, writer, tmp_path):
    with Database(make_store(tmp_path / "other"), writable=True) as other:
        add_block(other, 3, b"dropped")
        add_block(writer, 3, b"kept")
        with ThreadPoolExecutor(1) as pool:
            pool.submit(writer.commit).result()
    assert stored(store) == SAMPLES | {3: b"kept"}
    assert stored(tmp_path / "other") == SAMPLES


def test_a_closed_store_says_so(writer):
    block = writer.catalog.inline
    writer.close()
    for use in (lambda: block.size, writer.commit):
        with pytest.raises(StoreError, match="closed"):
            use()


def test_plain_zodb_can_read_the_records(store):
    storage = FileStorage(str(store / "Data.fs"), read_only=True)
    assert b"Catalog" in storage.load(bytes(8))[0]
    storage.close()
