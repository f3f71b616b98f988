"""One graph in two files or frames: its edges, and a table of its vertices and their labels."""

import os
import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

from oofsg.base.graph import Traits
from oofsg.readers import unknown
from oofsg.readers.core.assembly import Assembler, VertexRule
from oofsg.readers.core.delimited import find_header, head_lines
from oofsg.readers.core.folders import Folder
from oofsg.readers.core.inputs import InputFile
from oofsg.readers.core.plugin import Format, Item, ReadState
from oofsg.readers.graphs import edge_list_shapes, edge_lists
from oofsg.readers.networks import triples
from oofsg.readers.tables import one_graph
from oofsg.readers.tables.edge_tables import can_reopen, opened
from oofsg.readers.tables.table_columns import kind_of, lists_vertices, names_graphs
from oofsg.readers.tables.table_sources import header_of_text, is_parquet, kind_of_text, open_table

# Without a header, ids and labels look just like edges, and only the file's name tells.
_VERTEX_FILE = re.compile(r"(?!.*edge)(.*[\W_])?(labels?|nodes?|vertices|vertex)([\W_].*)?")
_OPTIONS = ("vertex_label", "edge_label", "source_column", "target_column")
_VERTICES = ("vertex table", "vertex list")
_EDGES = ("edge table", "edge list", "triples")


def _role(source: Any, context: ReadState | None) -> str | None:
    """One of `_VERTICES` or `_EDGES`. Anything but text needs the `context`."""
    if isinstance(source, InputFile) and not is_parquet(source):
        return _role_of_text(source)
    if context is None:
        return None
    with open_table(source, context) as table:
        cells, options = table.header.cells, context.options
    if names_graphs(cells, options):
        return None
    if kind_of(cells, options):
        return "edge table"
    return "vertex table" if lists_vertices(cells, options) else None


def _role_of_text(file: InputFile) -> str | None:
    options, found = file.options, header_of_text(file)
    if found and names_graphs(found[1][1], options):
        return None
    if edge_list_shapes.has_header(file):
        return "edge table"
    first = [line for line in head_lines(file)[:1] if not line.startswith(("#", "%"))]
    if find_header(first, lambda cells: lists_vertices(cells, options)):
        return "vertex table"
    could_be_list = edge_list_shapes.could_be(file)
    if could_be_list and _VERTEX_FILE.fullmatch(os.path.basename(file.name).lower()):
        return "vertex list"
    if options.format == "triples" or (not options.format and triples.recognises(file)):
        return "triples"
    return "edge list" if could_be_list else None


def lists_only_vertices(file: InputFile) -> bool:
    return kind_of_text(file) == "vertex" or _role_of_text(file) == "vertex table"


def _are_a_pair(sources: list[Any], context: ReadState | None) -> bool:
    roles = [_role(source, context) for source in sources]
    if not (any(role in _VERTICES for role in roles) and any(role in _EDGES for role in roles)):
        return False
    # A file of SMILES has the shape of a list too, and a table of them that of a vertex table.
    files = (source for source in sources if isinstance(source, InputFile))
    return all(file.options.format or unknown.is_left_to("edgelist", file) for file in files)


def is_pair(sources: Sequence[object], context: ReadState) -> bool:
    if context.options.format not in (None, "table", "edgelist", "triples"):
        return False
    return all(map(can_reopen, sources)) and _are_a_pair(
        [opened(source, context) for source in sources], context
    )


def _is_folder(folder: Folder) -> bool:
    return len(folder.files) == 2 and _are_a_pair(list(map(folder.open, folder.files)), None)


def _read(openers: Sequence[Callable[[], Any]], context: ReadState) -> Iterator[Item]:
    parts = [(_role(opener(), context), opener) for opener in openers]
    parts.sort(key=lambda part: part[0] in _EDGES)
    prefixes: list[str] = []
    graph = Assembler(
        context,
        VertexRule.DECLARED,
        lambda line: f"{prefixes[-1]}{line}",
        vertex_place=lambda line: f"{prefixes[0]}{line}",
    )
    traits = Traits()
    for role, opener in parts:
        source = opener()
        if role in ("vertex table", "edge table"):
            kind = "vertex" if role in _VERTICES else "edge"
            with open_table(
                source, context, lists_vertices if kind == "vertex" else kind_of
            ) as table:
                prefixes.append(table.prefix)
                traits = yield from one_graph.add_table(
                    graph, table, kind, context, has_vertices=True
                )
            continue
        prefixes.append(f"{source.name}:")
        if role == "vertex list":
            context.note(f"{source.name} was read as the ids and labels of the vertices.")
            yield from edge_lists.add_vertices(graph, source, context)
        elif role == "triples":
            yield from triples.add_edges(graph, source)
        else:
            yield from edge_lists.add_edges(graph, source, context)
    yield from graph.finish("", None, triples.TRAITS if role == "triples" else traits)


def _read_pair(sources: Sequence[object], context: ReadState) -> Iterator[Item]:
    return _read([partial(opened, source, context) for source in sources], context)


def _read_folder(folder: Folder, context: ReadState) -> Iterator[Item]:
    return _read([partial(folder.open, name) for name in folder.files], context)


_TITLE = "edges with a vertex table"
PAIR: Format[Any] = Format(_TITLE, lambda _: False, _read_pair, _OPTIONS, typed=True)
FOLDER: Format[Folder] = Format(_TITLE, _is_folder, _read_folder, _OPTIONS, typed=True)
