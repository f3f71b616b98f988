"""Turns RNA into a linear graph of bases and base pairs, and reads the formats bpseq and ct.

Both formats give a line to each base. In bpseq, base 1 starts a record, which is named after the
file, and lines that do not start with a digit are headers. In ct, a record's name is its title line
without the energy.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from oofsg.base.graph import MISSING_LABEL, Graph, Traits
from oofsg.readers.core.inputs import InputFile
from oofsg.readers.core.limits import too_large
from oofsg.readers.core.plugin import Format, Invalid, Item, ReadState

_BYTES_PER_BASE = 400
_BPSEQ_ROW = re.compile(r"(\d{1,9})\s+([^\s\d])\s+(\d{1,9})")
_CT_ROW = re.compile(r"(\d{1,9})\s+([^\s\d])\s+\d+\s+\d+\s+(\d{1,9})\s+-?\d+(?:\s.*)?")
_CT_HEADER = re.compile(r"(\d{1,9})(?:\s+(?:(?:energy|dg)\s*=\s*\S+\s*)?(.*))?", re.IGNORECASE)


def rna_graph(name: str, bases: Iterable[str], pairs: Iterable[tuple[int, int]]) -> Graph:
    """Bases in capitals, numbered from 1, with an edge for each pair of positions from 0."""
    labels = [base.upper() for base in bases]
    numbers = [str(number) for number in range(1, len(labels) + 1)]
    return Graph(name, numbers, labels, [(a, b, MISSING_LABEL) for a, b in sorted(pairs)])


def check_length(bases: int, name: str, line: int, context: ReadState) -> None:
    if bases * _BYTES_PER_BASE > context.limits.memory:
        raise too_large(f"{name}:{line}")


@dataclass
class _Strand:
    name: str
    line: int
    length: int | None = None  # as a ct header states it
    bases: list[str] = field(default_factory=list)
    partners: list[int] = field(default_factory=list)  # from 1; 0 for none
    fault: tuple[int, str] | None = None

    def add(self, line: int, row: re.Match[str] | None, expected: str) -> None:
        if self.fault:
            return
        if row is None:
            self.fault = line, f"has a line that is not {expected}"
        elif int(row[1]) != len(self.bases) + 1:
            self.fault = line, f"has base {row[1]} where base {len(self.bases) + 1} should be"
        else:
            self.bases.append(row[2])
            self.partners.append(int(row[3]))

    def finish(self, file: str) -> Graph | Invalid:
        line, cause = self.fault or (self.line, self._contradiction())
        if cause:
            return Invalid(f"{file}:{line}", f'record "{self.name[:80]}" {cause}')
        pairs = [(a, b - 1) for a, b in enumerate(self.partners) if a < b]
        return rna_graph(self.name, self.bases, pairs)

    def _contradiction(self) -> str:
        if self.length not in (None, len(self.bases)):
            return f"should have {self.length} bases but has {len(self.bases)}"
        for base, partner in enumerate(self.partners, 1):
            if partner == base:
                return f"pairs base {base} with itself"
            if partner and self.partners[partner - 1 : partner] != [base]:
                return f"pairs base {base} with base {partner}, but not {partner} with {base}"
        return ""


def _filled_lines(file: InputFile) -> Iterator[tuple[int, str]]:
    lines = enumerate(map(str.strip, file.lines()), 1)
    return ((number, line) for number, line in lines if line and not line.startswith("#"))


def _read_bpseq(file: InputFile, context: ReadState) -> Iterator[Item]:
    yield Traits(linear=True)
    strand, count = None, 0
    for number, line in _filled_lines(file):
        row = _BPSEQ_ROW.fullmatch(line)
        if row and (strand is None or int(row[1]) == 1):
            if strand:
                yield strand.finish(file.name)
            count += 1
            strand = _Strand(file.stem if count == 1 else f"{file.stem}:{count}", number)
        if strand and (row or line[0].isdigit()):  # other lines are headers: "Organism: ..."
            strand.add(number, row, "a number, a base and its partner's number")
            check_length(len(strand.bases), file.name, number, context)
    if strand:
        yield strand.finish(file.name)


def _read_ct(file: InputFile, context: ReadState) -> Iterator[Item]:
    yield Traits(linear=True)
    strand = None
    for number, line in _filled_lines(file):
        row = _CT_ROW.fullmatch(line)
        header = None if row else _CT_HEADER.fullmatch(line)
        is_broken_row = strand and header and len(strand.bases) + 1 == int(header[1])
        if header and not (is_broken_row and strand and len(strand.bases) != strand.length):
            if strand:
                yield strand.finish(file.name)
            strand = _Strand(header[2] or file.stem, number, int(header[1]))
        elif strand or row:
            strand = strand or _Strand(file.stem, number)
            strand.add(number, row, "the six fields of a base")
            check_length(len(strand.bases), file.name, number, context)
    if strand:
        yield strand.finish(file.name)


def _starts_with(row: re.Pattern[str], file: InputFile) -> bool:
    """Whether bases 1 and 2 follow a few lines of header."""
    lines = [line.strip() for line in file.head[:8192].splitlines() if line.strip()]
    rows = [row.fullmatch(line) for line in lines if not line.startswith("#")][:12]
    return [each[1] for each in rows if each][:2] == ["1", "2"]


BPSEQ = Format("bpseq", lambda file: _starts_with(_BPSEQ_ROW, file), _read_bpseq)
CT = Format("ct", lambda file: _starts_with(_CT_ROW, file), _read_ct)
