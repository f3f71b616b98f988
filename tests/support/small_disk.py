"""A disk that fills up, as a mock of the files that `open` gives within one folder."""

import builtins
import errno
import io
import os
from contextlib import contextmanager
from unittest import mock

PAGE = 4096


def pages_used(folder):
    """Holes in a file take no room."""
    sizes = [path.stat() for path in folder.rglob("*") if path.is_file()]
    return sum(-(-min(each.st_size, 512 * each.st_blocks) // PAGE) for each in sizes)


@contextmanager
def full_disk(folder):
    """A write may take only as many new pages as have been freed in `folder` since."""
    capacity = pages_used(folder)

    class File(io.FileIO):
        def write(self, data):
            held = -(-os.fstat(self.fileno()).st_size // PAGE)
            room = (held + max(0, capacity - pages_used(folder))) * PAGE - self.tell()
            if room <= 0 < len(data):
                raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
            return super().write(data[:room])

    def limited(path, mode="r", buffering=-1, *, real=builtins.open, **options):
        if not str(path).startswith(str(folder)) or mode == "rb" or "b" not in mode:
            return real(path, mode, buffering, **options)
        file = File(path, mode, **options)
        if buffering == 0:
            return file
        return io.BufferedRandom(file) if "+" in mode else io.BufferedWriter(file)

    with mock.patch("builtins.open", limited):
        yield
