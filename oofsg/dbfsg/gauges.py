"""A process's peak memory and disk use, as Linux reports them."""

import os
import re
from contextlib import suppress
from pathlib import Path


def take_peak_memory() -> int | None:
    """This process's peak resident bytes since the last call; None where the system has no figure.

    getrusage will not do: its peak is inherited from the parent, even through exec.
    """
    try:
        found = re.search(r"VmHWM:\s*(\d+) kB", Path("/proc/self/status").read_text())
    except OSError:
        return None
    with suppress(OSError):  # where this is refused, each figure is the peak so far
        Path("/proc/self/clear_refs").write_text("5")
    return 1024 * int(found[1]) if found else None


def disk_use(folder: str, pid: int) -> int:
    """Bytes of the files in a folder, with those that the process has unlinked but holds open."""
    total = 0
    for parent, _, names in os.walk(folder):
        for name in names:
            with suppress(OSError):  # files come and go
                total += os.stat(os.path.join(parent, name)).st_size
    with suppress(OSError):
        for descriptor in Path(f"/proc/{pid}/fd").iterdir():
            with suppress(OSError):
                status = descriptor.stat()
                if not status.st_nlink and os.readlink(descriptor).startswith(folder + os.sep):
                    total += status.st_size
    return total
