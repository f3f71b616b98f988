"""Reads SMILES or InChI, one on each line or in a column of CSV, TSV, Parquet or a pandas frame.

A molecule's name comes from a column with a heading like `id`, or else like `name`. In a table
without a header, the name is the first other column or the rest of the line. CXSMILES is accepted.
An InChI gives the tautomer that RDKit picks, and a standard InChI has no bonds to metals.
"""

import re
from collections.abc import Iterator

from oofsg.base.errors import InputError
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
from oofsg.readers.core.spelling import with_decimal_point
from oofsg.readers.tables.table_columns import kind_of
from oofsg.readers.tables.table_sources import Table, is_parquet, open_table, parquet_headings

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
    if is_parquet(file):
        with open_table(file, context) as table:
            if (found := column_in(table.header, options)) is None:
                raise InputError(
                    f"{file.name}: no column is headed SMILES. {table.header.choices()}. "
                    "Name one with --smiles-column."
                )
            yield from records_in(table, found, context)
        return
    sample, lines = take_sample(file.lines())
    layout = find_layout(sample, file.name, options.smiles_column)
    if layout is None:
        return
    if layout.doubt:
        context.note(layout.doubt)
    header, column = layout.header, layout.column
    category = _class_column(header, options)
    # With no header, nothing suggests that the classes are names as well.
    name = name_column(header, {column, None if any(header.cells) else category}, options.id_column)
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
            value = None if category is None else cells[category]
            if context.measured and value:
                value = with_decimal_point(value, layout.delimiter, context)
            yield Record(place, cells[column], title, value)


def column_in(header: Header, options: ReadOptions) -> int | None:
    """The column of molecules in a frame or in Parquet, where headings alone decide."""
    if options.smiles_column is not None:
        return header.named(options.smiles_column, "--smiles-column")
    if kind_of(header.cells, options):
        return None
    with_word = {key for key in map(heading_key, header.cells) if "smiles" in key}
    found = (
        header.evident(names, "--smiles-column") for names in ({"smiles"}, {"inchi"}, with_word)
    )
    return next((column for column in found if column is not None), None)


def records_in(table: Table, column: int, context: ReadState) -> Iterator[Record]:
    """The molecules of a frame or of Parquet."""
    wanted = context.options.class_column
    category = None if wanted is None else table.header.named(wanted, "--class-column")
    name = name_column(table.header, {column}, context.options.id_column)
    used = {index for index in (column, name, category) if index is not None}
    rows = table.rows(used, set() if name is None else {name})
    upcoming = next(rows, None)
    for number in table.numbers:  # a table leaves out empty rows, but here one is a lost molecule
        cells = [""] * len(table.header.cells)
        if upcoming and upcoming[0] == number:
            cells, upcoming = upcoming[1], next(rows, None)
        title = "" if name is None else cells[name]
        graph_class = None if category is None else cells[category]
        yield Record(f"{table.prefix}{number}", cells[column], title, graph_class)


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


def name_column(header: Header, taken: set[int | None], wanted: str | None) -> int | None:
    cells = header.cells
    if wanted is not None:
        return header.named(wanted, "--id-column")
    others = [index for index in range(len(cells)) if index not in taken]
    if not any(cells):
        return next(iter(others), None)
    named = (
        i for heading in (_ID, _NAME) for i in others if heading.fullmatch(heading_key(cells[i]))
    )
    return next(named, None)


def _recognises(file: InputFile) -> bool:
    if is_parquet(file):
        return column_in(parquet_headings(file), file.options) is not None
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
