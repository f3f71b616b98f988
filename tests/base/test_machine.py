"""Default budgets on the machines that long runs use. Their /proc and /sys are mocked."""

import os
import struct
import tempfile
from unittest import mock

import pytest

import oofsg
from cases import records
from oofsg.base import machine
from oofsg.execution.budget import Budget
from runs import molecules

MIB, GIB = 2**20, 2**30
JOB = "/sys/fs/cgroup/jobs"


@pytest.fixture
def files(monkeypatch):
    """A machine with 64 cores and 64 GiB free, on which this process holds 100 MiB."""
    texts = {
        "/proc/meminfo": f"MemAvailable: {64 * MIB} kB",
        "/proc/self/status": "VmRSS: 102400 kB",
        "/proc/self/cgroup": "0::/jobs/7",
        "/proc/mounts": "/dev/sda1 / ext4 rw 0 0\n",
    }
    monkeypatch.setattr(machine, "_text", lambda path: texts.get(str(path), ""))
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    monkeypatch.setattr(os, "cpu_count", lambda: 64)
    for name in [name for name in os.environ if name.startswith("SLURM_")]:
        monkeypatch.delenv(name)
    return texts


def test_the_lowest_limit_of_any_control_group_counts(files):
    files[f"{JOB}/7/memory.max"] = f"{8 * GIB}\n"
    files[f"{JOB}/7/memory.high"] = "max\n"
    assert Budget().memory == 4 * GIB
    files[f"{JOB}/memory.high"] = f"{4 * GIB}\n"
    files[f"{JOB}/memory.stat"] = f"anon {GIB}\nfile {2 * GIB}\nshmem {GIB}\n"
    assert Budget().memory == GIB


@pytest.mark.parametrize(
    ("job", "threads", "mebibytes"),
    [
        ({"MEM_PER_NODE": "2100", "CPUS_ON_NODE": "8"}, 8, 1000),
        ({"MEM_PER_CPU": "1025", "CPUS_ON_NODE": "8", "CPUS_PER_TASK": "4"}, 4, 2000),
        ({"MEM_PER_NODE": "0", "CPUS_PER_TASK": "many"}, 64, 32768),  # --mem=0 is all of it
    ],
)
def test_a_slurm_job(files, monkeypatch, job, threads, mebibytes):
    for name, value in job.items():
        monkeypatch.setenv(f"SLURM_{name}", value)
    assert (Budget().threads, Budget().memory) == (threads, mebibytes * MIB)


def test_the_innermost_mount_decides_what_is_memory(files):
    files["/proc/mounts"] += (
        "tmpfs /in\\040ram tmpfs rw 0 0\n/dev/sdb /in\\040ram/disk xfs rw 0 0\n"
    )
    folders = "/in ram", "/in ram/a/b", "/in ram/disk/a", "/in rams"
    assert list(map(machine.is_in_memory, folders)) == [True, True, False, False]


@pytest.fixture
def tmpfs(files, monkeypatch, tmp_path):
    """The usual temporary folder, which is kept in memory."""
    (folder := tmp_path / "tmp").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    files["/proc/mounts"] += f"tmpfs {folder} tmpfs rw 0 0\n"
    return str(folder)


def test_a_temporary_store_avoids_memory(tmpfs, monkeypatch, tmp_path):
    monkeypatch.delenv("TMPDIR", raising=False)
    monkeypatch.setattr(machine, "_ON_DISK", str(tmp_path))
    assert os.path.dirname(oofsg.mine(records(molecules(3)), 3)._stored.store_path) == str(tmp_path)


def test_a_temporary_store_that_has_to_be_in_memory_counts(tmpfs, monkeypatch, tmp_path):
    monkeypatch.setenv("TMPDIR", tmpfs)
    graphs = records(molecules(20))
    assert not any(level.disk for level in oofsg.mine(graphs, 5).levels)
    with mock.patch("oofsg_storage.database.Database.disk_use", return_value=200 * MIB):
        with pytest.raises(oofsg.Error, match="too little with a temporary store in memory"):
            oofsg.mine(graphs, 5, memory="256MB")
        on_disk = oofsg.mine(graphs, 5, memory="256MB", store=tmp_path / "store")
    assert any(level.disk for level in on_disk.levels)


def test_files_in_memory_are_held_to_what_is_free(files, tmpfs):
    files["/proc/meminfo"] = "MemAvailable: 409600 kB"
    assert (machine.free_disk(tmpfs), Budget().disk(tmpfs)) == (200 * MIB, 100 * MIB)


def test_the_resident_size_on_macos_is_not_the_peak(files, monkeypatch):
    def proc_pidinfo(pid, flavour, argument, info, size):
        assert (pid, flavour, size) == (os.getpid(), 4, 96)
        struct.pack_into("=QQ", info, 0, 400 * GIB, 12345)
        return size

    del files["/proc/self/status"]
    with mock.patch("ctypes.CDLL") as library, mock.patch("sys.platform", "darwin"):
        library().proc_pidinfo = proc_pidinfo
        assert machine.resident() == 12345
