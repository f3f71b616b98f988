"""Guesses how many graphs an input holds, without reading it all.

The guess counts the marks that begin or end a graph in the first 2 MB of a few files, and scales
that count to the size of all files.
"""

import os
import re
from collections.abc import Iterator, Sequence

from oofsg.base.errors import InputError
from oofsg.readers.core.compression import expand

_BYTES_LOOKED_AT = 2 * 10**6  # of each file's text; bzip2 gives this in a tenth of a second
_PIECE = 4096  # read at a time, which bounds the error in how much of a file was used
_MOST_FILES = 5
# What occurs once for each graph: in t/v/e text, GraphML, GML and JSON; in SDF, MOL2 and SMILES.
_MARKS = rb"(?m)^t[ \t]", rb"<graph[ >]", rb"(?m)^graph\s*\[", rb'"nodes"\s*:'
_MOLECULE_MARKS = rb"(?m)^M  END", rb"@<TRIPOS>MOLECULE", rb"(?m)^\S"


def graphs_in(sources: Sequence[object], *, molecules: bool, memory: int) -> int | None:
    """None where nothing tells, as for a pipe, a database, an archive or a table of edges."""
    if len(sources) == 1 and isinstance(sources[0], list | tuple):
        return len(sources[0])
    files: list[str] = []
    for source in sources:
        if not isinstance(source, str | os.PathLike):
            return None
        path = os.fsdecode(source)
        found = (os.path.join(top, name) for top, _, names in os.walk(path) for name in names)
        files += sorted(found) if os.path.isdir(path) else [path]
    if not files or not all(map(os.path.isfile, files)):
        return None
    graphs, used = 0, 0
    for path in files[:: -(-len(files) // _MOST_FILES)]:
        try:
            text, size = _start_of(path, memory)
        except (OSError, InputError):
            return None
        marks = _MOLECULE_MARKS if molecules else _MARKS
        graphs += next(filter(None, (len(re.findall(mark, text)) for mark in marks)), 0)
        used += size
    return round(graphs * sum(map(os.path.getsize, files)) / used) if graphs else None


def _start_of(path: str, memory: int) -> tuple[bytes, int]:
    """The start of a file's text, and how many of the file's bytes that took."""
    with open(path, "rb") as file:
        pieces: Iterator[bytes] = iter(lambda: file.read(_PIECE), b"")
        text = bytearray()
        for block in expand(pieces, path, memory)[1]:
            text += block
            if len(text) >= _BYTES_LOOKED_AT:
                break
        return bytes(text), file.tell()
