"""RNA in dot-bracket notation: an optional >name line, the bases, and their structure.

`. , : _ - ~` are unpaired. Lines may be wrapped. An energy, and `&` between strands, are ignored.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from string import ascii_lowercase, ascii_uppercase

from oofsg.base.graph import Graph, Traits
from oofsg.readers.bio.rna import check_length, rna_graph
from oofsg.readers.core.inputs import InputFile
from oofsg.readers.core.plugin import Format, Invalid, Item, ReadState

_OPENER_OF = dict(zip(")]}>" + ascii_lowercase, "([{<" + ascii_uppercase, strict=True))
_OPENERS = set(_OPENER_OF.values())
_UNPAIRED = ".,:_-~"
_STRAND_BREAK = "&"
_BASES = re.compile(r"[A-Za-z&]+")
_BRACKETS = re.compile(r"[][(){}<>.,:_~&-]+")
_ENERGY = re.compile(r"\s+[([{]?\s*[-+]?\d.*")  # as RNAfold puts it after the structure
_SIGNATURE = re.compile(
    r"^[ \t]*[A-Za-z&]+[ \t]*\n\s*[A-Za-z]*[][(){}<.][][(){}<>.,:_~&A-Za-z-]*"
    r"([ \t]+[([{]? *[-+]?\d.*)?[ \t]*$",
    re.MULTILINE,
)


@dataclass
class _Record:
    line: int
    name: str = ""
    bases: str = ""
    structure: str = ""
    fault: str = ""

    @property
    def complete(self) -> bool:
        return 0 < len(self.bases) <= len(self.structure)


def _read(file: InputFile, context: ReadState) -> Iterator[Item]:
    yield Traits(linear=True)
    for record in _records(file, context):
        graph = record.fault or graph_of(record.name, record.bases, record.structure)
        if isinstance(graph, str):
            named = f'record "{record.name[:80]}"' if record.name else "this record"
            yield Invalid(f"{file.name}:{record.line}", f"{named} {graph}")
        else:
            yield graph


def _records(file: InputFile, context: ReadState) -> Iterator[_Record]:
    record = None
    for number, line in enumerate(map(str.strip, file.lines()), 1):
        if not line or line.startswith(("#", ";")):
            continue
        text = _ENERGY.sub("", line, count=1)
        is_bases = _BASES.fullmatch(line) is not None
        is_name = line.startswith(">") and not (
            record and record.structure and not record.complete and _BRACKETS.fullmatch(text)
        )
        # Lines may be wrapped, and letters may be brackets; the lengths tell which is which.
        if record is None or is_name or (is_bases and record.structure and not _fits(record, line)):
            if record:
                yield record
            record = _Record(number, line[1:].strip() if is_name else "")
        if is_name:
            continue
        if is_bases and not record.structure:
            record.bases += line
        elif record.complete and (len(text) == len(record.bases) or " " in text):
            context.note("line(s) after the first structure of an RNA were passed over", 1)
        elif record.bases:
            record.structure += text
        else:
            record.fault = record.fault or f"has no line of bases, in letters, at line {number}"
        check_length(max(len(record.bases), len(record.structure)), file.name, number, context)
    if record:
        yield record


def _fits(record: _Record, letters: str) -> bool:
    return len(record.structure) + len(letters) <= len(record.bases)


def graph_of(name: str, bases: str, structure: str) -> Graph | str:
    """The graph, or what is wrong with the record."""
    bases, structure = bases.replace(_STRAND_BREAK, ""), structure.replace(_STRAND_BREAK, "")
    if not bases:
        return "has no bases"
    if len(bases) != len(structure):
        return f"has {len(bases)} bases but a structure of length {len(structure)}"
    pairs = pairs_of(structure)
    return pairs if isinstance(pairs, str) else rna_graph(name, bases, pairs)


def pairs_of(structure: str) -> list[tuple[int, int]] | str:
    """The positions that brackets pair, or what is wrong with them."""
    pairs = []
    unclosed = defaultdict[str, list[int]](list)
    for index, mark in enumerate(structure):
        if mark in _OPENERS:
            unclosed[mark].append(index)
        elif mark in _OPENER_OF:
            if not unclosed[_OPENER_OF[mark]]:
                return f'has unbalanced brackets: "{mark}" at position {index + 1} closes nothing'
            pairs.append((unclosed[_OPENER_OF[mark]].pop(), index))
        elif mark not in _UNPAIRED:
            return f"has {mark!r} at position {index + 1} of its structure, which is no bracket"
    for mark, stack in unclosed.items():
        if stack:
            return f'has unbalanced brackets: "{mark}" at position {stack[-1] + 1} is never closed'
    return pairs


def _recognises(file: InputFile) -> bool:
    """Lines of SMILES can look alike, but they do not keep to the letters of bases and dots."""
    if file.suffix in (".dbn", ".db", ".dotbracket") and file.head.lstrip().startswith(">"):
        return True
    found = _SIGNATURE.search(file.head, 0, 1 << 15)
    if not found:
        return False
    if file.head[: found.start() + 1].lstrip().startswith(">"):
        return True
    bases, structure = found[0].split()[:2]
    return len(bases) == len(structure) and 2 * sum(map(str.isalpha, structure)) < len(structure)


FORMAT = Format("dot-bracket", _recognises, _read)
