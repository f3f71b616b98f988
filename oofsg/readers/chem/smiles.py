"""SMILES or InChI, one a line or in a column of a CSV or TSV file."""

import re
from collections.abc import Iterator

from oofsg.readers.chem import labelling
from oofsg.readers.chem.molecule_batches import Record, read_records
from oofsg.readers.chem.smiles_layout import (
    Layout,
    find_layout,
    holds_smiles,
    is_hash_name,
    looks_like_smiles,
)
from oofsg.readers.core.delimited import (
    SPACES,
    Header,
    head_lines,
    heading_key,
    misfit,
    rows_of,
    take_sample,
)
from oofsg.readers.core.inputs import InputFile
from oofsg.readers.core.options import ReadOptions
from oofsg.readers.core.plugin import Format, Invalid, Item, ReadState

SUFFIXES = (".smi", ".smiles", ".ism", ".can", ".cxsmiles", ".inchi")
COMMENTED_OUT = "line(s) hold a molecule but start with #, and were passed over as comments"

_ID = re.compile(
    r"(mol|molecule|compound|cmpd|chembl|moleculechembl|zinc|drug|graph)?id|(pubchem)?cid"
)
_NAME = re.compile(r"(mol|molecule|compound|drug)?name|title")
_EXTENSION = re.compile(r"\|.*\|")  # of CXSMILES: coordinates, atom labels, dative bonds
_PUBCHEM_TAG, _PUBCHEM_OUTCOME = "PUBCHEM_RESULT_TAG", "PUBCHEM_ACTIVITY_OUTCOME"
_PUBCHEM_LEGEND = "RESULT_"  # starts the rows that give each column's type, meaning and unit


def records_of(file: InputFile, context: ReadState) -> Iterator[Record | Invalid]:
    options = context.options
    sample, lines = take_sample(file.lines())
    layout = find_layout(sample, file.name, options.smiles_column)
    if layout is None:
        return
    if layout.doubt:
        context.note(layout.doubt)
    header, column = layout.header, layout.column
    name = name_column(header, column, options.id_column)
    category = _class_column(header, options)
    width, needed = len(header.cells), 1 + max(column, category or 0)
    # In the usual .smi file, all that follows the SMILES is the name, spaces and all.
    open_ended = layout.delimiter == SPACES and column == 0 and category is None
    open_ended = open_ended and options.id_column is None and (width <= 2 or not any(header.cells))
    spaced, tag = layout.delimiter == SPACES, header.find(_PUBCHEM_TAG)
    for line, cells in rows_of(lines, layout.delimiter, file.name):
        if cells[0].startswith("#") and _is_comment(cells, layout, context):
            continue
        if tag is not None and "".join(cells[tag : tag + 1]).upper().startswith(_PUBCHEM_LEGEND):
            continue
        if line < layout.first_line or cells == header.cells:
            continue
        place = f"{file.name}:{line}"
        if spaced:
            if len(cells) > column + 1:
                _join_extension(cells, column)
        elif "\n" in "".join(cells) and any(_hides_row(cell, layout) for cell in cells):
            yield Invalid(place, "a quote opens here and takes in a later row of SMILES")
            continue
        if open_ended:
            yield Record(place, cells[0], " ".join(cells[1:]), None)
        elif fault := misfit(cells, width, needed if category is None else width):
            yield Invalid(place, fault)
        else:
            title = cells[name] if name is not None and name < len(cells) else ""
            yield Record(place, cells[column], title, None if category is None else cells[category])


def _class_column(header: Header, options: ReadOptions) -> int | None:
    if options.class_column is not None:
        return header.named(options.class_column, "--class-column")
    given = options.classes or options.class_from or options.value_column
    return None if given or header.find(_PUBCHEM_TAG) is None else header.find(_PUBCHEM_OUTCOME)


def _is_comment(cells: list[str], layout: Layout, context: ReadState) -> bool:
    """Whether a row that starts with # is a comment, and does not merely have such a name."""
    has_molecule = any(map(looks_like_smiles, cells[layout.column : layout.column + 1]))
    if has_molecule and layout.hash_names and is_hash_name(cells[0]):
        return False
    if has_molecule:
        context.note(COMMENTED_OUT, 1)
    return True


def _hides_row(cell: str, layout: Layout) -> bool:
    rows = (line.split(layout.delimiter) for line in cell.split("\n")[1:])
    return any(
        len(row) == len(layout.header.cells) > 1 and looks_like_smiles(row[layout.column])
        for row in rows
    )


def _join_extension(cells: list[str], column: int) -> None:
    if _EXTENSION.fullmatch(cells[column + 1]):
        cells[column] += " " + cells.pop(column + 1)


def name_column(header: Header, smiles_column: int, wanted: str | None) -> int | None:
    cells = header.cells
    if wanted is not None:
        return header.named(wanted, "--id-column")
    others = [index for index in range(len(cells)) if index != smiles_column]
    if not any(cells):
        return next(iter(others), None)
    named = (
        i for heading in (_ID, _NAME) for i in others if heading.fullmatch(heading_key(cells[i]))
    )
    return next(named, None)


def _recognises(file: InputFile) -> bool:
    return (
        file.options.smiles_column is not None
        or file.suffix in SUFFIXES
        or holds_smiles(head_lines(file), file.options)
    )


def _read(file: InputFile, context: ReadState) -> Iterator[Item]:
    return read_records(records_of(file, context), context)


FORMAT = Format(
    "SMILES", _recognises, _read, ("smiles_column", "id_column", "class_column", *labelling.OPTIONS)
)
