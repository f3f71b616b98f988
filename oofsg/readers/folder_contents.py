"""Decides which files of a folder or archive, or sheets of a workbook, hold graphs.

It also finds the format that reads them together, if there is one. `sources.py` does the reading.
"""

import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice
from typing import Any

from oofsg.readers import registry, unknown
from oofsg.readers.core import archives, partitions
from oofsg.readers.core.folders import Folder
from oofsg.readers.core.inputs import InputFile
from oofsg.readers.core.plugin import Format, ReadState, quoted

# A file such as citation.csv or license.graphml holds data.
_OF_DATA = r"csv|tsv|parquet|xlsx|graphml|gml|gexf|dot|gv|edges|edgelist|net|mtx|sif|nt|ttl|jsonl"
_DOCUMENT = re.compile(
    rf"readme\b.*|(licen[cs]e|copying|citation)\b(?!.*\.({_OF_DATA})\b).*|.*\.(md|rst|pdf)",
    re.IGNORECASE,
)
_SAMPLED_FILES = 50  # recognising a small file takes longer than reading it


def folders_to_read(walk: Iterable[Folder], context: ReadState) -> Iterator[Folder]:
    done: str | None = None  # a dataset whose other folders are passed over
    for folder in partitions.joined(walk, context):
        if done and folder.name.startswith(done):
            continue
        if raw := _raw_data(folder):
            context.note("Of a dataset's folder, only raw/ was read.")
            folder, done = raw, os.path.join(folder.name, "")
        yield _without_class_table(folder, context.options.classes)


def _raw_data(folder: Folder) -> Folder | None:
    """PyTorch Geometric and OGB keep what they downloaded in raw/, and pickles beside it."""
    if not (raw := folder.subfolder("raw")):
        return None
    processed = folder.subfolder("processed")
    if processed and any(name.endswith(".pt") for name in processed.files):
        return raw
    return raw if registry.recognise(registry.DATASETS, raw) else None


def _without_class_table(folder: Folder, table: object) -> Folder:
    if not isinstance(table, str):
        return folder
    if os.path.realpath(os.path.dirname(table)) != os.path.realpath(folder.name):
        return folder
    return replace(folder, files=[name for name in folder.files if name != os.path.basename(table)])


def without_documents(folder: Folder) -> Folder:
    return replace(folder, files=[name for name in folder.files if not _DOCUMENT.fullmatch(name)])


def format_of_folder(folder: Folder, context: ReadState) -> Format[Any] | None:
    """The format that reads the files of a folder together, if there is one."""
    wanted = context.options.format
    for name, entry in registry.FOLDERS.items():
        if wanted not in (None, name) or not (found := registry.load(entry)).recognises(folder):
            continue
        if (
            context.options.points
            and "points" not in found.options
            and name not in registry.DATASETS
        ):
            continue  # each file may be a table of points
        if context.options.class_from == "file" and name not in registry.DATASETS:
            return None  # each file is a class of its own
        # Tables are a guess, which yields to a file with a signature of its own.
        if wanted or name != "table":
            return found
        if all(
            unknown.is_left_to(name, folder.open(file)) for file in folder.files if file[0] != "_"
        ):
            return found
    return None


def format_of_each(folder: Folder) -> str | None:
    """One small edge list, such as a star, shows little; others in its folder show more."""
    if len(folder.files) < 2 or len({os.path.splitext(name)[1] for name in folder.files}) > 1:
        return None
    from oofsg.readers.graphs import edge_list_shapes

    names = folder.files[:_SAMPLED_FILES]
    files = map(folder.open, names)
    if not all(
        edge_list_shapes.could_be(file) and unknown.is_left_to("edgelist", file) for file in files
    ):
        return None
    is_evident = any(edge_list_shapes.is_evident(folder.open(name)) for name in names)
    return "edgelist" if is_evident else None


def sheets_to_read(path: str, context: ReadState) -> Folder | None:
    """The sheets that belong together, or the first with graphs. None means the first sheet."""
    sheets = archives.sheets_of(path, context)
    if len(sheets.files) < 2:
        return None
    if format_of_folder(sheets, context):
        return sheets
    useful = [name for name in sheets.files if _has_graphs(sheets.open(name))]
    chosen = replace(sheets, files=useful)
    if not useful or (useful[0] == sheets.files[0] and _stands_alone(sheets.open(useful[0]))):
        return None
    if not (len(useful) > 1 and format_of_folder(chosen, context)):
        alone = (name for name in useful if _stands_alone(sheets.open(name)))
        chosen = replace(sheets, files=list(islice(alone, 1)))
    if not chosen.files:
        return None
    titles = " and ".join(map(quoted, chosen.files))
    verb = "were" if chosen.files[1:] else "was"
    context.doubt(f"Of the sheets of {sheets.name}, only {titles} {verb} read.")
    return chosen


def _stands_alone(sheet: InputFile) -> bool:
    from oofsg.readers.networks import with_vertices

    return not with_vertices.lists_only_vertices(sheet)


def _has_graphs(sheet: InputFile) -> bool:
    """Whether it holds graphs or their vertices, and is no cover or legend."""
    if wanted := sheet.options.smiles_column:
        return wanted.isdecimal() or wanted.casefold() in sheet.head.casefold()
    return not _stands_alone(sheet) or registry.recognise(registry.FILES, sheet) is not None
