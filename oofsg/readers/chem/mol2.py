"""Tripos MOL2 files. They are only cut into molecules here; RDKit parses each.

RDKit expects Sybyl atom types, and infers charges from them only if the file has its hydrogens.
"""

import re
from collections.abc import Iterator

from oofsg.base.errors import InputError
from oofsg.readers.chem import labelling
from oofsg.readers.chem.molecule import MAX_RECORD, Notation
from oofsg.readers.chem.molecule_batches import Record, read_records
from oofsg.readers.core.inputs import InputFile
from oofsg.readers.core.plugin import Format, Invalid, Item, ReadState

SUFFIXES = (".mol2", ".ml2")

_START = "@<TRIPOS>MOLECULE"
_SIGNATURE = re.compile(rf"^[ \t]*{_START}[ \t]*$", re.MULTILINE | re.IGNORECASE)
_NO_NAME = re.compile(r"\**")  # the format's mark for an empty field


def records_of(file: InputFile, context: ReadState) -> Iterator[Record | Invalid]:
    for index, (first, lines) in enumerate(_split(file)):
        name = lines[1] if len(lines) > 1 and not _NO_NAME.fullmatch(lines[1]) else ""
        text = "\n".join([_START, "-", *filter(None, lines[2:]), ""])
        place = f"{file.name}:{first}"
        yield Record(place, text, name or file.graph_name(index), None, Notation.MOL2)


def _split(file: InputFile) -> Iterator[tuple[int, list[str]]]:
    """Yield the lines of each molecule, without comments, and the number of the first."""
    lines: list[str] = []
    first, size = 0, 0
    for number, line in enumerate(map(str.strip, file.lines()), 1):
        if line.startswith("@"):
            line = line.upper()
        if line == _START:
            if lines:
                yield first, lines
            lines, first, size = [], number, 0
        if first and (len(lines) == 1 or not line.startswith("#")):
            lines.append(line)
            if (size := size + len(line) + 8) > MAX_RECORD:
                raise InputError(
                    f"{file.name}:{first}: the molecule that starts here is longer than the limit "
                    f"of {MAX_RECORD >> 20} MiB"
                )
    if lines:
        yield first, lines


def _read(file: InputFile, context: ReadState) -> Iterator[Item]:
    return read_records(records_of(file, context), context)


FORMAT = Format("MOL2", lambda file: bool(_SIGNATURE.search(file.head)), _read, labelling.OPTIONS)
