"""File systems and platforms that differ from this one. Their system calls are mocked."""

import contextlib
import errno
import fcntl
import os
import stat
from unittest import mock

import pytest

import oofsg
from cases import records
from oofsg_storage.lock import WriterLock
from runs import molecules

F_FULLFSYNC = 51


@pytest.mark.parametrize("number", [errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP])
def test_a_file_system_without_flock(tmp_path, number):
    without = mock.patch("fcntl.flock", side_effect=OSError(number, os.strerror(number)))
    with without, pytest.raises(oofsg.StoreError, match=r"does not support flock.*local disk"):
        oofsg.Store(tmp_path)
    with oofsg.Store(tmp_path) as store:
        store.add(records(molecules(3)))
    with without, oofsg.Store(tmp_path, read_only=True) as store:
        assert store.status()["graphs"] == 3


def test_macos_flushes_the_drive_for_blocks_and_commits(tmp_path, monkeypatch):
    flushed = set()

    def control(descriptor, command):
        assert command == F_FULLFSYNC
        flushed.add(os.fstat(descriptor).st_ino)

    with oofsg.Store(tmp_path) as store:
        monkeypatch.setattr(fcntl, "F_FULLFSYNC", F_FULLFSYNC, raising=False)
        monkeypatch.setattr(fcntl, "fcntl", control)
        store.add(records(molecules(3)))
    durable = [tmp_path / "Data.fs", tmp_path / "blobs", *(tmp_path / "blobs").iterdir()]
    assert {path.stat().st_ino for path in durable} <= flushed


def test_macos_falls_back_on_fsync_only_where_a_flush_is_unsupported(tmp_path, monkeypatch):
    monkeypatch.setattr(fcntl, "F_FULLFSYNC", F_FULLFSYNC, raising=False)
    with mock.patch("fcntl.fcntl", side_effect=OSError(errno.ENOTSUP, "Not supported")) as control:
        with oofsg.Store(tmp_path) as store:
            assert store.add(records(molecules(3))) == 3
            control.side_effect = OSError(errno.EIO, "Input/output error")
            with pytest.raises(oofsg.StoreError, match="Input/output error"):
                store.drop_import(1)
        with oofsg.Store(tmp_path, read_only=True) as store:
            assert store.status()["graphs"] == 3


def failing_sync(number, is_affected):
    def fsync(descriptor, real=os.fsync):
        if is_affected(os.fstat(descriptor).st_mode):
            raise OSError(number, os.strerror(number))
        real(descriptor)

    return mock.patch("os.fsync", fsync)


@pytest.mark.parametrize("number", [errno.EINVAL, errno.ENOTSUP])
def test_a_file_system_that_cannot_sync_a_folder(tmp_path, number):
    with failing_sync(number, stat.S_ISDIR), oofsg.Store(tmp_path) as store:
        assert store.add(records(molecules(3))) == store.drop_import(1) == 3


@pytest.mark.parametrize(
    ("number", "kind"), [(errno.EIO, stat.S_ISDIR), (errno.EINVAL, stat.S_ISREG)]
)
def test_any_other_failure_of_a_sync_is_an_error(tmp_path, number, kind):
    with failing_sync(number, kind), pytest.raises(oofsg.StoreError, match=os.strerror(number)):
        oofsg.Store(tmp_path)


@pytest.mark.parametrize("mode", [0o600, 0o666])
def test_a_pack_keeps_the_mode_and_the_owner(tmp_path, mode):
    data = tmp_path / "Data.fs"
    with oofsg.Store(tmp_path) as store:
        store.add(records(molecules(3)))
        data.chmod(mode)
        with contextlib.suppress(OSError):  # It takes root.
            os.chown(data, 1234, 5678)
        before = data.stat()
        store.drop_import(1)
    after = data.stat()
    assert after.st_ino != before.st_ino
    assert (after.st_mode, after.st_uid, after.st_gid) == (
        before.st_mode,
        before.st_uid,
        before.st_gid,
    )


def crashing():
    return mock.patch.object(WriterLock, "release", lambda lock: lock._file.close())


@pytest.fixture
def share(tmp_path):
    return tmp_path.resolve() / "a share" / "store"


@contextlib.contextmanager
def on_machine(name, share, options):
    """There the share is mounted with these options, and `flock` excludes no other machine."""
    table = share.parents[1] / f"mounts-{name}"
    point = str(share.parent).replace(" ", r"\040")
    table.write_text(f"/dev/sda1 / ext4 rw 0 0\nserver:/export {point} nfs4 rw,{options} 0 0\n")
    with (
        mock.patch("oofsg_storage.mounts.TABLE", str(table)),
        mock.patch("os.uname", return_value=mock.Mock(nodename=name)),
        mock.patch("fcntl.flock"),
    ):
        yield


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("nolock", "nolock"),
        ("local_lock=all", "local_lock=flock"),
        ("local_lock=flock", "local_lock=none"),
        ("local_lock=none", "nolock"),
    ],
)
def test_nfs_with_local_locks_still_has_one_writer(share, first, second):
    with on_machine("node1", share, first):
        writer = oofsg.Store(share)
    with on_machine("node10", share, second):
        with pytest.raises(oofsg.StoreError, match=r"written by pid \d+ on node1 .* remove /"):
            oofsg.Store(share)
        assert writer.add(records(molecules(3))) == 3
        writer.close()
        with oofsg.Store(share) as store:
            assert store.status()["graphs"] == 3


def test_a_claim_that_a_crash_left_is_taken_over_only_on_its_machine(share):
    with on_machine("node1", share, "nolock"), crashing():
        oofsg.Store(share).close()
    with on_machine("node2", share, "nolock"):
        with oofsg.Store(share, read_only=True) as store:
            assert "on node1" in store.status()["writer"]
        with pytest.raises(oofsg.StoreError, match=r"writer\.claim"):
            oofsg.Store(share)
    with on_machine("node1", share, "nolock"):
        oofsg.Store(share).close()
    assert not (share / "writer.claim").exists()


@pytest.mark.parametrize("options", ["local_lock=none", "local_lock=posix"])
def test_nfs_whose_locks_work_leaves_nothing_stale(share, options):
    with on_machine("node1", share, options), crashing():
        oofsg.Store(share).close()
    with on_machine("node2", share, options), oofsg.Store(share) as store:
        assert store.add(records(molecules(3))) == 3
