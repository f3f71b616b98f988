"""Reads a pandas frame as molecules if a column holds SMILES, or else as points or edges."""

from collections.abc import Iterator
from typing import Any

from oofsg.readers.chem import smiles
from oofsg.readers.chem.molecule_batches import read_records
from oofsg.readers.core.plugin import Format, Item, ReadState, check_options, no_coordinates
from oofsg.readers.tables import edge_tables, point_tables
from oofsg.readers.tables.table_sources import is_frame, open_table


def _read(frame: Any, context: ReadState) -> Iterator[Item]:
    options = context.options
    with open_table(frame, context) as table:
        column = smiles.column_in(table.header, options)
        if column is None and point_tables.is_header(table.header.cells, options):
            check_options(point_tables.FORMAT, options, context.place)
            yield from point_tables.read_table(table, context)
        elif column is None:
            if options.points:
                raise no_coordinates(context.place, edge_tables.FORMAT.title)
            yield from edge_tables.FORMAT.read(frame, context)
        else:
            check_options(smiles.FORMAT, options, context.place)
            context.ids_as_labels = options.labels_are_ids
            yield from read_records(smiles.records_in(table, column, context), context)


FORMAT: Format[Any] = Format(
    "data frames",
    is_frame,
    _read,
    (*edge_tables.FORMAT.options, *smiles.FORMAT.options, *point_tables.FORMAT.options),
    is_of_points=True,
    typed=True,
)
