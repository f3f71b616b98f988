"""Cuts t/v/e files into stretches, which the workers of a cluster can read independently.

The stretches must give exactly the batches that reading the whole file gives. A batch ends at the
first `t` line after a fixed number of bytes, so a seek finds each cut. `survey` then reads a
stretch to confirm its cuts, and counts its lines and graphs, from which those of later stretches
are numbered.
"""

import codecs
import os
from collections.abc import Iterator, Sequence
from itertools import pairwise

from oofsg._kernel import Dialect, TveCutter
from oofsg.readers import sources
from oofsg.readers.core.inputs import InputFile, Stretch
from oofsg.readers.core.options import ReadLimits, ReadOptions
from oofsg.readers.core.plugin import ReadState
from oofsg.readers.graphs import tve

_WINDOW = 1 << 14  # bytes; nearly every graph is shorter


def of_files(
    paths: Sequence[object], options: ReadOptions, limits: ReadLimits
) -> Iterator[Stretch]:
    """Yield a stretch for each whole file, and stop at the first file that cannot be cut."""
    for path in paths:
        if not isinstance(path, str | os.PathLike) or path == "-" or not os.path.isfile(path):
            return
        file = InputFile.at(path, ReadState(options, limits))
        if not tve.is_cut_at_titles(sources.format_of(file, options.format), file):
            return
        file.close()
        with open(path, "rb", buffering=0) as raw:
            status = os.fstat(raw.fileno())
            cuts = _cuts(raw.fileno(), status.st_size)
        if not cuts or tve.shares_a_batch(status.st_size):
            return
        yield Stretch(os.path.abspath(path), file.name, (status.st_size, status.st_mtime_ns), cuts)


def survey(stretch: Stretch) -> list[tuple[int, int]]:
    """The graphs and lines of its batches, up to the first that the reader would make otherwise."""
    found: list[tuple[int, int]] = []
    if not stretch.is_there():
        return found
    with open(stretch.path, "rb") as file:
        for start, end in pairwise(stretch.cuts):
            file.seek(start)
            text, title = file.read(end - start), file.readline(_WINDOW)
            if not _is_plain(text):
                break
            cutter = TveCutter(Dialect.GSPAN, tve.batch_bytes())
            cuts = cutter.scan(text if text.endswith(b"\n") else text + b"\n")
            ending = cutter.scan(title.rstrip(b"\n") + b"\n") if title else [(0, cutter.graphs, 0)]
            if cuts or not ending:
                break
            found.append(ending[0][1:])
    return found


def _cuts(descriptor: int, size: int) -> tuple[int, ...]:
    """The offsets between batches, or none if a graph may be large enough for blocks."""
    cuts = [0]
    while cuts[-1] < size:
        at = cuts[-1] + tve.batch_bytes() - 1
        while at < size and (place := os.pread(descriptor, _WINDOW + 1, at).find(b"\nt")) < 0:
            at += _WINDOW
            if tve.may_hold_a_large_graph(at - cuts[-1]):
                return ()
        cuts.append(at + place + 1 if at < size else size)
        if tve.may_hold_a_large_graph(cuts[-1] - cuts[-2]):
            return ()
    return tuple(cuts)


def _is_plain(text: bytes) -> bool:
    """Whether decoding leaves it as it is."""
    if b"\r" in text or b"\0" in text or text.startswith(codecs.BOM_UTF8):
        return False
    return text.isascii() or text.decode(errors="ignore").encode() == text
