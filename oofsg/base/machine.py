"""Finds the cores, memory and disk that this process may use, and places for temporary files.

The limits of a container (cgroups) and of a Slurm job count as well as those of the hardware.
"""

import os
import resource
import shutil
import struct
import sys
import tempfile
import weakref
from collections.abc import Iterator
from contextlib import contextmanager

from oofsg_storage.mounts import mount_of

_ON_DISK = "/var/tmp"  # by convention it outlasts a reboot, so it is seldom kept in memory
_TASK_INFO = 4, 96  # macOS: PROC_PIDTASKINFO, and the size of its struct proc_taskinfo


def _text(path: str) -> str:
    try:
        with open(path, "rb") as file:
            return os.fsdecode(file.read())  # a mount point's name may be any bytes
    except OSError:
        return ""


def _field(text: str, name: str) -> int | None:
    for line in text.splitlines():
        if line.split()[:1] == [name]:
            return int(line.split()[1])
    return None


def _control_groups(controller: str) -> Iterator[str]:
    """The folders of this process's control groups and those above them, of either version."""
    for line in _text("/proc/self/cgroup").splitlines():
        _, controllers, name = line.split(":", 2)
        if not controllers or controller in controllers.split(","):
            folders = list(filter(None, name.split("/")))
            for depth in range(len(folders), -1, -1):
                yield os.path.normpath(
                    os.path.join("/sys/fs/cgroup", controllers and controller, *folders[:depth])
                )


def _slurm(name: str) -> int:
    """A limit of the job that this process is in, or 0. Not every site enforces them by cgroup."""
    value = os.environ.get(f"SLURM_{name}", "")
    return int(value) if value.isdecimal() else 0


def _slurm_cores() -> int:
    return _slurm("CPUS_PER_TASK") or _slurm("CPUS_ON_NODE")


def cores() -> int:
    count = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    for group in _control_groups("cpu"):
        quota = _text(f"{group}/cpu.max").split() or (
            _text(f"{group}/cpu.cfs_quota_us").split() + _text(f"{group}/cpu.cfs_period_us").split()
        )
        if len(quota) == 2 and quota[0].isdigit():
            count = min(count, -(-int(quota[0]) // int(quota[1])))
    return min(count, _slurm_cores() or count)


def free_memory() -> int:
    available = _field(_text("/proc/meminfo"), "MemAvailable:")
    installed = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    free = installed // 2 if available is None else 1024 * available
    for group in _control_groups("memory"):
        # Above memory.high a process is not killed, but slowed to a crawl.
        names = "memory.max", "memory.high", "memory.limit_in_bytes"
        limits = [
            int(text) for name in names if (text := _text(f"{group}/{name}").strip()).isdigit()
        ]
        if limits:
            usage = _text(f"{group}/memory.stat")
            held = _field(usage, "anon") or _field(usage, "total_rss") or 0
            in_tmpfs = _field(usage, "total_shmem") or _field(usage, "shmem") or 0
            free = min(free, min(limits) - held - in_tmpfs)
    if mebibytes := _slurm("MEM_PER_NODE") or _slurm("MEM_PER_CPU") * (_slurm_cores() or 1):
        free = min(free, mebibytes * 2**20 - resident())
    return max(0, free)


def free_disk(folder: str) -> int:
    """Files in memory may take the half of it that the default budget leaves."""
    usage = shutil.disk_usage(folder)
    if not is_in_memory(folder):
        return usage.free
    half = free_memory() // 2
    return min(usage.free, half) if usage.total else half  # ramfs has no size


def is_in_memory(folder: str) -> bool:
    return mount_of(os.path.realpath(folder), _text("/proc/mounts")).system in ("tmpfs", "ramfs")


def resident() -> int:
    """Bytes of memory that this process holds now; its peak where the system does not tell."""
    if held := _field(_text("/proc/self/status"), "VmRSS:"):
        return 1024 * held
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return _resident_on_macos() or peak if sys.platform == "darwin" else 1024 * peak


def _resident_on_macos() -> int:
    import ctypes

    flavour, size = _TASK_INFO
    info = ctypes.create_string_buffer(size)
    if ctypes.CDLL(None).proc_pidinfo(os.getpid(), flavour, ctypes.c_uint64(0), info, size) != size:
        return 0
    _virtual, held = struct.unpack_from("=QQ", info)
    return int(held)


def temporary_folder() -> str:
    """A place for temporary files: on disk even where /tmp is not, unless TMPDIR says otherwise."""
    folder = tempfile.gettempdir()
    if "TMPDIR" in os.environ or not is_in_memory(folder):
        return folder
    return _ON_DISK if os.access(_ON_DISK, os.W_OK) and not is_in_memory(_ON_DISK) else folder


@contextmanager
def scratch_folder() -> Iterator[str]:
    """Unlike `TemporaryDirectory`, it does not warn if a generator leaves it open until exit."""
    folder = tempfile.mkdtemp(prefix="oofsg-", dir=temporary_folder())
    remove = weakref.finalize(scratch_folder, remove_own, folder, os.getpid())
    try:
        yield folder
    finally:
        remove()


def remove_own(folder: str, owner: int) -> None:
    if os.getpid() == owner:  # a forked child must leave its parent's folder alone
        shutil.rmtree(folder, ignore_errors=True)


def spool() -> "tempfile.SpooledTemporaryFile[bytes]":
    """Room for a list that may not fit in memory."""
    return tempfile.SpooledTemporaryFile(2**22, dir=temporary_folder())
