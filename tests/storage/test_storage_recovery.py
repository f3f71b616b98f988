"""Kills, full disks and damaged files."""

import errno
import io
import itertools
import os
import resource
import shutil
import signal
import subprocess
import sys
from contextlib import contextmanager

import pytest

from oofsg_storage.blocks import InlineBlock
from oofsg_storage.database import Database, is_store
from oofsg_storage.errors import StoreError
from storage_helpers import SAMPLES, add_block, blob_count, contents, files_of, make_store, stored

CHANGED = {1: b"one", 2: b"two", 3: b"three"}
FILE_CALLS = {"open", "write", "flush", "truncate", "close", "fsync", "rename", "remove", "mkdir"}

pytestmark = pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")


@pytest.fixture
def store(tmp_path):
    return make_store(tmp_path / "store")


def before_file_call(number, act):
    """Call `act` just before this thread's `number`th call that may change a file."""
    calls = itertools.count()

    def watch(frame, event, function):
        if event != "c_call" or function.__name__ not in FILE_CALLS:
            return
        if not isinstance(function.__self__, io.BytesIO) and next(calls) == number:
            act()

    sys.setprofile(watch)


def killed(work, number):
    """Run `work` in a process that gets SIGKILL at a file call; False if it ends before that."""
    if (child := os.fork()) == 0:
        try:
            before_file_call(number, lambda: os.kill(os.getpid(), signal.SIGKILL))
            work()
            os._exit(0)
        finally:
            os._exit(1)
    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    assert status in (0, -signal.SIGKILL)
    return status != 0


def change(database):
    add_block(database, 3, b"three")
    database.discard(database.catalog.samples.pop(0), derived=False)


@pytest.mark.long
def test_a_kill_anywhere_in_creation_leaves_a_folder_that_can_be_used(tmp_path):
    finished = set()
    for number in itertools.count():
        path = tmp_path / str(number)
        if not killed(lambda path=path: Database(path, writable=True, create=True), number):
            break
        finished.add(is_store(path))
        assert stored(make_store(path)) == SAMPLES
    assert finished == {False, True}


@pytest.mark.long
def test_a_kill_anywhere_in_commit_or_pack_loses_nothing(store, tmp_path):
    def work():
        with Database(path, writable=True) as database:
            change(database)
            database.pack()

    states, between_renames = [], False
    for number in itertools.count():
        path = shutil.copytree(store, tmp_path / str(number))
        if not killed(work, number):
            break
        between_renames |= not (path / "Data.fs").exists()
        states.append(stored(path))
        with Database(path, writable=True) as database:
            assert contents(database) == states[-1]
            assert os.listdir(database.scratch) == []
            if states[-1] == SAMPLES:
                assert blob_count(path) == 3
            database.pack()
        assert blob_count(path) == 3
        assert sorted(os.listdir(path)) == sorted(os.listdir(store))
    commit = states.index(CHANGED)
    assert commit > 0 and between_renames
    assert states == [SAMPLES] * commit + [CHANGED] * (len(states) - commit)


@pytest.mark.parametrize("failure", [OSError(errno.ENOSPC, "No space"), KeyboardInterrupt()])
@pytest.mark.long
def test_a_failure_anywhere_in_commit_or_pack_leaves_a_working_store(store, tmp_path, failure):
    def fail():
        failed.append(True)
        raise failure

    for number in itertools.count():
        path, failed = shutil.copytree(store, tmp_path / str(number)), []
        with Database(path, writable=True) as database:
            change(database)
            try:
                before_file_call(number, fail)
                database.pack()
            except (StoreError, KeyboardInterrupt) as error:
                if "cannot save" in str(error):
                    assert stored(path) == SAMPLES
            finally:
                sys.setprofile(None)
            state = contents(database)
            assert state == stored(path) and state in (SAMPLES, CHANGED)
            add_block(database, 4, b"four")
            database.pack()
        assert stored(path) == state | {4: b"four"}
        assert blob_count(path) == 4
        if not failed:
            break
    assert number > 20


@contextmanager
def files_limited_to(size):
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)


@pytest.mark.parametrize("inline", [10, 100_000])
@pytest.mark.parametrize("room", [0, 30, 300])
def test_a_full_disk_leaves_the_last_commit(store, inline, room):
    before = files_of(store)
    with Database(store, writable=True) as database:
        change(database)
        database.catalog.inline = InlineBlock(bytes(inline))
        limit = len(before["Data.fs"]) + room
        with pytest.raises(StoreError, match="disk is full"), files_limited_to(limit):
            database.commit()
        assert files_of(store) == before
        assert contents(database) == SAMPLES
        assert database.catalog.inline.read() == b"inline bytes"
        change(database)
        database.commit()
    assert stored(store) == CHANGED


@pytest.mark.parametrize("size", [200, 100_000])
def test_a_block_that_does_not_fit_is_removed(store, size):
    with Database(store, writable=True) as database:
        with pytest.raises(StoreError, match="disk is full"), files_limited_to(100):
            add_block(database, 3, bytes(size))
        assert os.listdir(database.scratch) == []


def assert_refused_and_untouched(store):
    before = files_of(store)
    for writable in (False, True):
        with pytest.raises(StoreError, match="the store is damaged"):
            Database(store, writable=writable, create=True)
    assert files_of(store) == before


@pytest.mark.parametrize("name", ["Data.fs", "last-commit"])
def test_a_missing_file_never_gives_an_empty_store(store, name):
    (store / name).unlink()
    assert_refused_and_untouched(store)


def test_a_truncated_data_file_is_refused(store):
    whole = (store / "Data.fs").read_bytes()
    last_transaction = len(whole) - 8 - int.from_bytes(whole[-8:])
    for size in (*range(0, len(whole), 97), 4, last_transaction, len(whole) - 1):
        (store / "Data.fs").write_bytes(whole[:size])
        assert_refused_and_untouched(store)


def test_no_flipped_bit_changes_what_is_read_or_costs_a_blob(store):
    with Database(store, writable=True) as database:
        database.pack()
        change(database)
        database.commit()
    whole, refused = files_of(store), 0
    for position in range(0, len(whole["Data.fs"]), 7):
        data = bytearray(whole["Data.fs"])
        data[position] ^= 1 << position % 8
        (store / "Data.fs").write_bytes(data)
        (store / "last-commit").write_bytes(whole["last-commit"])
        try:
            with Database(store, writable=True) as database:
                if position % 2:
                    database.pack()
                assert contents(database) == CHANGED
        except StoreError:
            refused += 1
        assert blob_count(store) == 3
    assert refused > 50


@pytest.mark.parametrize("tail", [b"\0" * 500, b"\xff" * 500, b"short"])
def test_what_a_power_cut_leaves_after_the_last_commit_is_dropped(store, tail):
    whole = (store / "Data.fs").read_bytes()
    (store / "Data.fs").write_bytes(whole + tail)
    assert stored(store) == stored(store, writable=True) == SAMPLES
    assert (store / "Data.fs").read_bytes() == whole


@pytest.mark.parametrize("later_commits", [0, 1])
def test_a_commit_that_a_power_cut_tore_is_rolled_back(store, tmp_path, later_commits):
    before = files_of(store)
    with Database(store, writable=True) as database:
        add_block(database, 3, b"three")
        database.catalog.inline = InlineBlock(b"new" * 2000)
        database.commit()
        end = (store / "Data.fs").stat().st_size
        for _ in range(later_commits):
            add_block(database, 4, b"four")
            database.commit()
    (store / "last-commit").write_bytes(before["last-commit"])
    assert stored(store)[3] == b"three"  # Whole commits count, though the seal lags.
    whole = (store / "Data.fs").read_bytes()
    for start in range(len(before["Data.fs"]), end, 512):
        path, lost = shutil.copytree(store, tmp_path / str(start)), min(512, end - start)
        (path / "Data.fs").write_bytes(whole[:start] + bytes(lost) + whole[start + lost :])
        for writable in False, True:
            with Database(path, writable=writable) as database:
                assert contents(database) == SAMPLES
                assert database.catalog.inline.read() == b"inline bytes"
        assert files_of(path) == before


def test_damage_in_what_a_pack_wrote_is_never_taken_for_a_torn_commit(store):
    seal = (store / "last-commit").read_bytes()
    with Database(store, writable=True) as database:
        change(database)
        database.catalog.inline = InlineBlock(b"new bytes")
        database.pack()
    data = store / "Data.fs"
    data.write_bytes(data.read_bytes().replace(b"new bytes", b"new bites"))
    (store / "last-commit").write_bytes(seal)
    assert stored(store, writable=True) == CHANGED


def test_a_writer_seals_the_commit_that_a_killed_one_did_not(store):
    seal = (store / "last-commit").read_bytes()
    with Database(store, writable=True) as database:
        change(database)
        database.commit()
    latest = (store / "last-commit").read_bytes()
    (store / "last-commit").write_bytes(seal)
    assert stored(store, writable=True) == CHANGED
    assert (store / "last-commit").read_bytes() == latest


def test_zodb_logs_nothing_to_the_terminal(store):
    data = store / "Data.fs"
    data.write_bytes(data.read_bytes().replace(b"inline bytes", b"inline bites"))
    script = """if True:
        import sys
        from oofsg_storage.database import Database, StoreError
        try:
            Database(sys.argv[1], writable=False).catalog.inline.read()
        except StoreError as error:
            print(error)
    """
    result = subprocess.run([sys.executable, "-c", script, store], capture_output=True, text=True)
    assert "Data.fs: damaged block: the checksum of object" in result.stdout
    assert result.stderr == ""
