"""Damage is named with a way out that works, and a drop works on a full disk."""

import contextlib
import mmap
import os
import re
import shutil
from unittest import mock

import pytest

import oofsg
from cases import records
from commands import oofsg_command
from oofsg.mining.reuse import cached_counts
from oofsg_storage import records as stored_records
from oofsg_storage.blocks import InlineBlock
from oofsg_storage.database import Database
from runs import flip, molecules, stopping_at, text
from small_disk import PAGE, full_disk, pages_used
from storage_helpers import block_file

FIRST, SECOND = records(molecules(30)), records(molecules(10, seed=2))
SEARCH = {"min_support": "30%", "max_edges": 4}


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    """Two runs over the first import, and a second import."""
    with oofsg.Store(tmp_path_factory.mktemp("original"), threads=1) as store:
        store.add(FIRST)
        store.mine(**SEARCH)
        store.mine(5, max_edges=2)
        store.add(SECOND)
    return store.path


@pytest.fixture
def path(original, tmp_path):
    return shutil.copytree(original, tmp_path / "store")


@pytest.fixture(scope="module")
def expected():
    return text(oofsg.mine(FIRST + SECOND, **SEARCH))


def damage(path, *choices):
    """Flip a bit in the record of the object that each choice picks from the catalog."""
    with Database(path, writable=False) as database:
        places = [database._data._lookup_pos(each(database.catalog)._p_oid) for each in choices]
    data = bytearray((path / "Data.fs").read_bytes())
    for place in places:
        data[place + stored_records._RECORD.size + 20] ^= 1
    (path / "Data.fs").write_bytes(data)


def complaint(path):
    with oofsg.Store(path, read_only=True) as store, pytest.raises(oofsg.StoreError) as caught:
        store.verify()
    return str(caught.value)


def follow(advice, path):
    """Carry out the drops that it names."""
    with oofsg.Store(path) as store:
        for kind, number in re.findall(rf"drop --store {path} --(run|import) (\d+)", advice):
            (store.drop if kind == "run" else store.drop_import)(int(number))
        store.verify()
        return store.status()


CACHES = {
    "census": lambda catalog: catalog.runs[1].whole_census["counts"],
    "candidates": lambda catalog: catalog.runs[1].counted,
    "plan": lambda catalog: catalog.runs[1].counted.plan,
    "tally": lambda catalog: catalog.runs[1].counted.tally,
}


@pytest.mark.parametrize("cache", CACHES)
def test_a_damaged_cache_of_counts_is_dropped_with_a_note(path, expected, cache):
    damage(path, CACHES[cache])
    assert "run 1, in its cache of counts" in complaint(path)
    with oofsg.Store(path) as store, mock.patch("oofsg.progress.events.Progress.say") as say:
        assert text(store.mine(**SEARCH)) == expected
        assert text(store.run(1)) == text(oofsg.mine(FIRST, **SEARCH))
        assert store.verify()
    assert "dropped the damaged cache of counts of run 1" in str(say.call_args_list)


def test_a_run_goes_on_without_its_own_damaged_counts(path, expected, tmp_path):
    tried = set()
    for check in range(1, 9):
        stopped = shutil.copytree(path, tmp_path / str(check))
        with oofsg.Store(stopped, threads=1) as store:
            with stopping_at(check), contextlib.suppress(oofsg.Stopped):
                store.mine(**SEARCH)
            record = store._store.reader().catalog.runs[3]
            names = [] if record.finished else list(cached_counts(record))
        for name in names:
            copy = shutil.copytree(stopped, tmp_path / f"{check}-{name}")
            damage(copy, lambda catalog, name=name: cached_counts(catalog.runs[3])[name])
            with oofsg.Store(copy) as store:
                assert text(store.resume()) == expected
        tried.update(names)
    assert tried >= {"census_progress", "whole_census", "forecast"}


def test_a_run_with_a_damaged_census_is_not_reused(path, expected):
    damage(path, lambda catalog: catalog.runs[1].census[0])
    with oofsg.Store(path) as store, mock.patch("oofsg.progress.events.Progress.say") as say:
        assert text(store.mine(**SEARCH)) == expected
    assert "run 1 is damaged" in str(say.call_args_list)


@pytest.mark.parametrize("cache", ["candidates", "tally"])
def test_damage_in_one_run_does_not_fail_the_pack_of_another(path, cache):
    damage(path, CACHES[cache])
    before = (path / "Data.fs").read_bytes()
    with oofsg.Store(path) as store, mock.patch("oofsg.mining.checkpoints._STALE_AT_END", -1):
        assert text(store.mine(9, max_edges=2)) == text(oofsg.mine(FIRST + SECOND, 9, max_edges=2))
    # Damaged bytes are copied as they are, but a record that may refer to others stops the pack.
    assert (path / "Data.fs").read_bytes().startswith(before) == (cache == "candidates")
    assert "run 1" in complaint(path)


PARTS = {
    "run": ("run 1", lambda catalog: catalog.runs[1]),
    "levels": ("run 2", lambda catalog: catalog.runs[2].levels),
    "level": ("run 1", lambda catalog: catalog.runs[1].levels[2]),
    "census": ("run 2", lambda catalog: catalog.runs[2].census[0]),
    "patterns": ("run 1", lambda catalog: catalog.runs[1].levels[3].blocks.values()[0].data),
    "import": ("import 1", lambda catalog: catalog.imports[0]),
    "later import": ("import 2", lambda catalog: catalog.imports[1]),
    "shards": ("import 2", lambda catalog: catalog.imports[1].shards),
    "shard": ("import 1", lambda catalog: catalog.imports[0].shards[0]),
    "block": ("import 2", lambda catalog: catalog.imports[1].shards[0].block),
}


@pytest.mark.filterwarnings("ignore:the space comes back")
@pytest.mark.parametrize("part", PARTS)
def test_verify_names_what_is_damaged_and_a_way_out_that_works(path, part):
    name, choice = PARTS[part]
    damage(path, choice)
    advice = complaint(path)
    assert re.findall(r"^  (\w+ \d+)", advice, re.MULTILINE) == [name]
    status = follow(advice, path)
    left = {"run 1": (40, [2]), "run 2": (40, [1]), "import 1": (10, []), "import 2": (30, [1, 2])}
    assert (status["graphs"], [run["id"] for run in status["runs"]]) == left[name]


def test_several_damaged_parts_are_dropped_one_by_one(path):
    damage(path, *(PARTS[part][1] for part in ("run", "levels", "import", "later import")))
    advice = complaint(path)
    with pytest.warns(oofsg.InputWarning, match="the space comes back"):
        assert follow(advice, path)["graphs"] == 0
    assert os.listdir(path / "blobs") == []


def test_an_error_in_a_command_leads_to_verify(path):
    flip(max((path / "blobs").iterdir()))
    assert (
        "`oofsg verify` names" in oofsg_command("mine", "--store", path, "-s", 9, status=1).stderr
    )
    assert "import 2: " in complaint(path)


def test_damage_to_the_list_of_runs_is_named(path):
    damage(path, lambda catalog: catalog.runs)
    assert "list of imports and runs is damaged" in complaint(path)


def leave_unfinished_import(path):
    with (
        mock.patch("oofsg.readers.core.batching.SHARD_ROWS", 100),
        oofsg.Store(path) as store,
        stopping_at(3),
        pytest.raises(oofsg.Stopped),
    ):
        store.add(records(molecules(40, seed=3)))


def test_an_unfinished_import_can_be_dropped(path):
    blobs = set(os.listdir(path / "blobs"))
    leave_unfinished_import(path)
    damage(path, lambda catalog: catalog.pending)
    advice = complaint(path)
    assert "import 3 (unfinished)" in advice
    assert follow(advice, path)["unfinished_import"] is None
    assert set(os.listdir(path / "blobs")) == blobs


def enlarge(path, run, pages):
    with Database(path, writable=True) as database:
        database.catalog.runs[run].ballast = InlineBlock(os.urandom(pages * PAGE))
        database.commit()


def has_holes(folder):
    with open(folder / "probe", "w+b") as file:
        file.write(b"x" * 2**17)
        file.flush()
        with contextlib.suppress(OSError, AttributeError), mmap.mmap(file.fileno(), 0) as pages:
            pages.madvise(mmap.MADV_REMOVE)
            return True
    return False


@pytest.mark.parametrize(("dropped", "kept"), [(200, 0), (200, 100), (200, 400)])
def test_a_run_is_dropped_on_a_full_disk(path, dropped, kept):
    """The copy that a pack makes fits at once, or after freeing in place, or not at all."""
    if kept and not has_holes(path.parent):
        pytest.skip("the file system cannot punch holes")
    enlarge(path, 1, dropped)
    enlarge(path, 2, kept)
    before = pages_used(path)
    with full_disk(path), oofsg.Store(path) as store:
        with pytest.raises(oofsg.StoreError, match="disk is full"):
            store.add(records(molecules(3000, seed=4)))
        store.drop(1)
    assert pages_used(path) < before - 0.8 * dropped
    with oofsg.Store(path) as store:
        assert store.verify()
        assert text(store.run()) == text(oofsg.mine(FIRST, 5, max_edges=2))
        store.drop(2)
    assert (path / "Data.fs").stat().st_size < 2 * PAGE


def test_an_import_is_dropped_on_a_full_disk(path):
    enlarge(path, 1, 100)
    with full_disk(path), oofsg.Store(path) as store:
        assert store.drop_import(2) == 10
        assert store.verify()
    assert len(os.listdir(path / "blobs")) == 1


def test_an_old_store_without_a_reserve_gives_up_its_instances(path):
    with Database(path, writable=True) as database:
        block = database.adopt(block_file(database.scratch, bytes(8 * PAGE)), durable=False)
        database.catalog.runs[2].levels[1].instances[(0, 0, 0), 0] = block
        database.commit()
    (path / "reserve").unlink()
    (path / "oofsg-store").write_text("oofsg store 2\n")
    with full_disk(path), oofsg.Store(path) as store:
        store.drop(1)
        assert [run["id"] for run in store.status()["runs"]] == [2]
    assert (path / "oofsg-store").read_text() == "oofsg store 3\n"
