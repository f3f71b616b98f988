"""Reads what --taxonomy names: the shipped elements, a table, RDF, or Python's pairs or mapping.

A table has a label and its parent in each row, and perhaps a header. A line that starts with
`# ` is a comment. RDF gives a row for each `rdfs:subClassOf` and `rdfs:subPropertyOf` between IRIs.
"""

import os
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import dropwhile

from oofsg.base.errors import InputError, InputWarning, UsageError, need
from oofsg.base.taxonomy import RdfClasses, Taxonomy, cycle_in
from oofsg.chemistry.elements import ELEMENTS, Elements
from oofsg.readers.core.delimited import (
    DELIMITERS,
    Header,
    find_header,
    heading_key,
    misfit,
    rows_of,
    sample_rows,
    take_sample,
)
from oofsg.readers.core.given_classes import text_of
from oofsg.readers.core.inputs import InputFile
from oofsg.readers.core.limits import is_label, too_large
from oofsg.readers.core.options import ReadLimits, ReadOptions
from oofsg.readers.core.plugin import ReadState, printable, quoted
from oofsg.readers.networks import rdf

Row = tuple[str, str, str]
"""A place for messages, a label and its parent. A label at the top has an empty parent."""

_LABELS = {"label", "child", "subclass", "subtype", "narrower"}
_PARENTS = {"parent", "superclass", "supertype", "broader"}
_RDFS = "http://www.w3.org/2000/01/rdf-schema#"
_BELOW = {f"{_RDFS}subClassOf", f"{_RDFS}subPropertyOf"}
_FORMS = "--taxonomy takes rows of label,parent, or RDF with rdfs:subClassOf"
_BYTES_PER_ROW, _BYTES_PER_LETTER = 600, 6  # as Python objects, both ways round, and while packed
_LABELS_SHOWN = 8  # of a cycle


def read_taxonomy(source: object, encoding: str | None, limits: ReadLimits) -> Taxonomy:
    if isinstance(source, str) and source == ELEMENTS:
        return Elements.shipped()
    if not isinstance(source, str | os.PathLike):
        return Taxonomy(_parents(_given_rows(source), "taxonomy", limits), "given in Python")
    if not os.path.lexists(source):
        raise InputError(
            f"--taxonomy {printable(os.fsdecode(source))}: no such file. "
            f"The one taxonomy with a name is `{ELEMENTS}`."
        )
    context = ReadState(ReadOptions(encoding=encoding), limits)
    file = InputFile.at(source, context)
    syntax, name = rdf.syntax_of(file), os.path.basename(file.name)
    with context.cleanup:
        rows = _rdf_rows(file, syntax, context) if syntax else _table_rows(file)
        parents = _parents(rows, file.name, limits)
    for text, count in context.notes.items():
        warnings.warn(f"{count} {text}" if count else text, InputWarning, stacklevel=1)
    return (RdfClasses if syntax else Taxonomy)(parents, name)


def _parents(rows: Iterable[Row], name: str, limits: ReadLimits) -> dict[str, list[str]]:
    places: dict[tuple[str, str], str] = {}
    size = 0
    for place, label, parent in rows:
        if parent and not label:
            raise InputError(f"{place}: the parent {quoted(parent)} has no label before it")
        for text in label, parent:
            _check_label(text, place)
        if parent and (label, parent) not in places:
            places[label, parent] = place
            size += _BYTES_PER_ROW + _BYTES_PER_LETTER * (len(label) + len(parent))
        if size > limits.memory:
            raise too_large(name, "this taxonomy")
    if not places:
        raise InputError(f"{name}: no label has a parent here. {_FORMS}.")
    parents: dict[str, list[str]] = {}
    for label, parent in places:
        parents.setdefault(label, []).append(parent)
    if cycle := cycle_in(parents):
        shown = [
            *map(quoted, cycle[:-1][:_LABELS_SHOWN]),
            *["..."] * (len(cycle) > _LABELS_SHOWN + 1),
        ]
        raise InputError(
            f"{places[cycle[-2], cycle[-1]]}: {quoted(cycle[0])} is its own ancestor: "
            f"{' < '.join(shown)} < {quoted(cycle[0])}. A taxonomy has no cycles, so remove "
            "one of these parents."
        )
    return parents


def _check_label(text: str, place: str) -> None:
    if not is_label(text):
        raise InputError(f"{place}: {quoted(text)} is no label: it is not text, or is over 64 KiB")


def _given_rows(source: object) -> Iterator[Row]:
    """A mapping gives each label a parent, or several."""
    wrong = UsageError(
        f"taxonomy takes a path, {ELEMENTS!r}, pairs of a label and its parent, or a mapping "
        "from each label to its parents."
    )
    if isinstance(source, Mapping):
        source = [
            (label, parent)
            for label, own in source.items()
            for parent in (own if _is_several(own) else [own])
        ]
    if not isinstance(source, Iterable):
        raise wrong
    for number, pair in enumerate(source):
        if not _is_several(pair) or len(cells := list(pair)) != 2 or any(map(_is_several, cells)):
            raise wrong
        label, parent = map(text_of, cells)
        yield f"taxonomy, pair {number}", label, parent


def _is_several(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes)


def _rdf_rows(file: InputFile, syntax: str, context: ReadState) -> Iterator[Row]:
    """A restriction of OWL has no name, and a reasoner makes each class a subclass of itself."""
    library = need("pyoxigraph", "rdf", "Reading RDF")
    for number, triple in enumerate(rdf.triples_in(library, syntax, file, context), 1):
        ends = triple.subject, triple.object
        are_named = all(type(end) is library.NamedNode for end in ends)
        if triple.predicate.value in _BELOW and are_named and ends[0] != ends[1]:
            yield f"{file.name}, triple {number}", ends[0].value, ends[1].value


def _table_rows(file: InputFile) -> Iterator[Row]:
    sample, lines = take_sample("\n" if line.startswith("# ") else line for line in file.lines())
    if file.head.lstrip().startswith(("<?xml", "{", "format-version:")):
        raise InputError(f"{file.name}: this format is not read as a taxonomy. {_FORMS}.")
    found = find_header(sample, _is_header)
    delimiter, (start, headings) = found or (_delimiter(sample), (0, []))
    header = Header(headings, f"{file.name}:{start}")
    columns = [header.evident(names, "") or 0 for names in (_LABELS, _PARENTS)] if found else [0, 1]
    rows = dropwhile(lambda row: row[0] <= start, rows_of(lines, delimiter, file.name))
    for line, cells in rows:
        if cells == headings:
            continue
        if why := misfit(cells, len(headings) or 2, 1):
            way = "Give each parent a row of its own, or a header that names label and parent"
            raise InputError(f"{file.name}:{line}: {why}" + f". {way}" * (not found))
        label, parent = (cells[at] if at < len(cells) else "" for at in columns)
        if not any(cells[1:]) and any(other in cells[0] for other in DELIMITERS[:-1]):
            raise InputError(
                f"{file.name}:{line}: {quoted(cells[0])} is one cell, as the other rows are "
                f"parted by {quoted(delimiter)}. Part its label and its parent in the same way."
            )
        yield f"{file.name}:{line}", label, parent


def _is_header(cells: list[str]) -> bool:
    keys = set(map(heading_key, cells))
    return bool(keys & _LABELS and keys & _PARENTS)


def _delimiter(sample: Sequence[str]) -> str:
    """The first that parts most rows. Labels may hold the others."""

    def parted(delimiter: str) -> int:
        return sum(len(cells) > 1 for _, cells in sample_rows(sample, delimiter))

    best = max(DELIMITERS[:-1], key=parted)
    return best if parted(best) else DELIMITERS[-1]
