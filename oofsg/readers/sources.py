"""Finds the format of each source, and hands it to that format's reader.

A source is a path, standard input, a Neo4j address or a Python object. A folder or an archive is
read as one dataset if a format recognises it as such, and otherwise file by file.
"""

import os
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from io import IOBase
from itertools import count, islice
from typing import Any, Protocol, runtime_checkable

from oofsg.base.errors import InputError, UsageError
from oofsg.base.graph import Traits
from oofsg.readers import registry, unknown
from oofsg.readers.core import archives, folders, partitions, workbooks
from oofsg.readers.core.inputs import InputFile, Stretch
from oofsg.readers.core.plugin import (
    Format,
    Invalid,
    Item,
    ReadState,
    check_options,
    printable,
    quoted,
)

_URI = re.compile(r"[A-Za-z][A-Za-z0-9+.-]+(?=://)")
_DOCUMENT = re.compile(r"(readme|licen[cs]e|copying|citation)\b.*|.*\.(md|rst|pdf)", re.IGNORECASE)
_MARKER = re.compile(r"_SUCCESS|_(common_)?metadata")  # of Spark, beside the parts of a table
_SMILES = re.compile(r"(?=.*(?:[CNO]|c\d))(?:Cl|Br|[BCNOPSFIbcnops\d=#()./\\%*-]|\[[^][]+\])+")
_SAMPLED_FILES = 50  # recognising a small file takes longer than reading it
_NAMED_NOTES = 3
_KINDS = (
    "paths, networkx or igraph graphs, objects with an edge_index, RDKit molecules or pandas frames"
)


@runtime_checkable
class _Dataset(Protocol):
    """As PyTorch has them: indexed, but not always iterable."""

    def __len__(self) -> int: ...
    def __getitem__(self, index: int, /) -> object: ...


def is_uri(source: object) -> bool:
    return isinstance(source, str) and _URI.match(source) is not None


def describe(source: object) -> str:
    """A source as messages name it. A URI may hold a password, so only its scheme is shown."""
    if is_uri(source):
        return f"the {str(source).partition(':')[0]}:// input"
    if isinstance(source, str | os.PathLike):
        return "standard input" if source == "-" else printable(os.fsdecode(source))
    return "the input"


def refuse_smiles(path: str) -> None:
    """Text is always taken for a path, which puzzles those who give molecules as text."""
    if _SMILES.fullmatch(path) and not os.path.lexists(path):
        raise InputError(
            f"{describe(path)}: no such file or folder. If it is a SMILES, put it in a file, or "
            "in Python give pandas.DataFrame({'smiles': ...}). The query of `find` comes before "
            "the inputs."
        )


def read_source(source: object, context: ReadState) -> Iterator[Item]:
    place = describe(source)
    if is_uri(source):
        if not (found := registry.recognise(registry.URIS, source)):
            raise InputError(
                f"{place} is not a Neo4j address, such as bolt://localhost:7687. "
                "Download the file, or pipe it in."
            )
        yield from _run(found, source, place, context)
    elif isinstance(source, Stretch):
        file = InputFile.in_part(source, context)
        yield from _read_file(file, context, context.options.format, alone=True)
    elif isinstance(source, str | os.PathLike):
        yield from _read_path(os.fsdecode(source), context)
    elif (found := registry.recognise(registry.OBJECTS, source)) or (
        found := format_of_pair(source, context)
    ):
        yield from _run(found, source, place, context)
    elif isinstance(source, Iterable) and not isinstance(source, bytes | Mapping | IOBase):
        yield from _read_each(source, context)
    elif isinstance(source, _Dataset) and not isinstance(source, bytes | Mapping):
        yield from _read_each(map(source.__getitem__, range(len(source))), context)
    else:
        raise UsageError(f"Cannot read graphs from {type(source).__name__}. Give {_KINDS}.")


def format_of_pair(sources: object, context: ReadState) -> Format[Any] | None:
    """The format, if these are a vertex table and its edges, which only make sense together."""
    if not isinstance(sources, list | tuple) or len(sources) != 2:
        return None
    from oofsg.readers.networks import with_vertices
    from oofsg.readers.tables import edge_tables

    readers = edge_tables, with_vertices
    return next((each.PAIR for each in readers if each.is_pair(sources, context)), None)


def _run(found: Format[Any], source: object, place: str, context: ReadState) -> Iterator[Item]:
    check_options(found, context.options, place, is_query=context.is_query)
    context.applied.update(found.options)
    context.titles[found.title] = None
    context.has_typed_labels |= found.typed
    context.place, context.slowness = place, found.slowness
    by_ids = context.options.labels_are_ids and not context.is_query
    context.ids_as_labels = by_ids and "vertex_label" not in found.options
    context.path_class = _class_in_path(source, place, context.options.class_from)
    yield _NO_TRAITS
    yield from found.read(source, context)


_NO_TRAITS = Traits()


def _class_in_path(source: object, place: str, part: str | None) -> str | None:
    if part not in ("file", "folder"):
        return None
    if isinstance(source, InputFile) and place != "standard input":
        return source.stem if part == "file" else source.folder
    if isinstance(source, folders.Folder) and part == "folder":
        return os.path.basename(os.path.abspath(place))
    raise UsageError(f"{place}: has no {part} of its own to name a class, as --class-from needs.")


def _read_each(sources: Iterable[object], context: ReadState) -> Iterator[Item]:
    found = None
    for index, source in enumerate(sources):
        place = f"item {index} of the input"
        if isinstance(source, str | os.PathLike):
            refuse_smiles(os.fsdecode(source))
            context.several = True
            yield from read_source(source, context)
            continue
        if not (found and found.recognises(source)):
            found = registry.recognise(registry.OBJECTS, source)
        if found:
            yield from _run(found, source, place, context)
        elif source is None:  # what RDKit's suppliers give for a molecule that they cannot parse
            yield Invalid(place, "it is None")
        else:
            raise UsageError(f"{place} has the type {type(source).__name__}. Give {_KINDS}.")


def _read_path(path: str, context: ReadState) -> Iterator[Item]:
    file = InputFile.at(path, context)
    if path != "-" and os.path.isdir(path):
        contents = folders.on_disk(path, context)
    elif file.suffix in workbooks.SUFFIXES and (sheets := _sheets_to_read(path, context)):
        if len(sheets.files) == 1:
            sheet = sheets.open(sheets.files[0])
            yield from _read_file(sheet, context, context.options.format, alone=True)
            return
        contents = iter([sheets])
    elif archives.is_archive(file) and not unknown.foreign_format(file):
        contents = archives.folders_in(file, context)
    else:
        yield from _read_file(file, context, context.options.format, alone=True)
        return
    done: str | None = None  # a dataset whose other folders are passed over
    for folder in partitions.joined(contents, context):
        if done and folder.name.startswith(done):
            continue
        if raw := _raw_data(folder):
            context.note("Of a dataset's folder, only raw/ was read.")
            folder, done = raw, os.path.join(folder.name, "")
        yield from _read_folder(folder, context)


def _sheets_to_read(path: str, context: ReadState) -> folders.Folder | None:
    """The sheets that belong together, or the first with graphs. None means the first sheet."""
    if not os.path.isfile(path) or not workbooks.has_several_sheets(path):
        return None
    sheets = archives.sheets_of(path, context)
    if len(sheets.files) < 2:
        return None
    if _format_of_folder(sheets, context):
        return sheets
    useful = [name for name in sheets.files if _has_graphs(sheets.open(name))]
    chosen = replace(sheets, files=useful)
    if not useful or (useful[0] == sheets.files[0] and _stands_alone(sheets.open(useful[0]))):
        return None
    if not (len(useful) > 1 and _format_of_folder(chosen, context)):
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


def _raw_data(folder: folders.Folder) -> folders.Folder | None:
    """PyTorch Geometric and OGB keep what they downloaded in raw/, and pickles beside it."""
    if not (raw := folder.subfolder("raw")):
        return None
    processed = folder.subfolder("processed")
    if processed and any(name.endswith(".pt") for name in processed.files):
        return raw
    return raw if registry.recognise(registry.DATASETS, raw) else None


def _read_folder(folder: folders.Folder, context: ReadState) -> Iterator[Item]:
    folder = _without_class_table(folder, context.options.classes)
    data = replace(folder, files=[name for name in folder.files if not _DOCUMENT.fullmatch(name)])
    if found := _format_of_folder(data, context):
        yield from _run(found, data, folder.name, context)
        return
    wanted = context.options.format or ("edgelist" if _are_edge_lists(data) else None)
    for name in folder.files:
        if _DOCUMENT.fullmatch(name):
            context.note("document(s) such as a README were passed over", 1)
        elif not _MARKER.fullmatch(name):
            yield from _read_file(folder.open(name), context, wanted, alone=False)


def _format_of_folder(folder: folders.Folder, context: ReadState) -> Format[Any] | None:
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


def _are_edge_lists(folder: folders.Folder) -> bool:
    """One small list, such as a star, shows little; others like it in its folder show more."""
    if len(folder.files) < 2 or len({os.path.splitext(name)[1] for name in folder.files}) > 1:
        return False
    from oofsg.readers.graphs import edge_list_shapes

    names = folder.files[:_SAMPLED_FILES]
    files = map(folder.open, names)
    if not all(
        edge_list_shapes.could_be(file) and unknown.is_left_to("edgelist", file) for file in files
    ):
        return False
    return any(edge_list_shapes.is_evident(folder.open(name)) for name in names)


def _without_class_table(folder: folders.Folder, table: object) -> folders.Folder:
    if not isinstance(table, str):
        return folder
    if os.path.realpath(os.path.dirname(table)) != os.path.realpath(folder.name):
        return folder
    return replace(folder, files=[name for name in folder.files if name != os.path.basename(table)])


def _read_file(
    file: InputFile, context: ReadState, wanted: str | None, *, alone: bool
) -> Iterator[Item]:
    file.one_of_many = context.several or not alone
    found = format_of(file, wanted)
    if isinstance(found, Format):
        yield from _run(found, file, file.name, context)
    elif alone:
        raise InputError(f"{file.name}: {found}")
    elif unknown.is_prose(file):
        # Only the first few are named, as there may be one beside each of a million files.
        if next(context.shared(_notes_so_far)) < _NAMED_NOTES:
            context.doubt(f"{file.name} reads like a note and is in no format, so was passed over.")
        else:
            context.note("more such notes were passed over", 1)
    else:
        yield Invalid(file.name, found)
    file.close()


def _notes_so_far(context: ReadState) -> Iterator[int]:
    return count()


def format_of(file: InputFile, wanted: str | None) -> Format[InputFile] | str:
    """The format of a file, or why it has none."""
    if len(file.magic) < 1000 and not file.head.strip():
        return "it is empty, so it holds no graphs"
    if wanted in registry.FILES:
        return registry.load(registry.FILES[wanted])
    if wanted:
        return f"--format {wanted} reads a whole folder or archive, and this is not part of one"
    if reason := unknown.foreign_format(file):
        return reason
    if archives.is_archive(file):
        return "an archive inside a folder or archive is not opened; name it as an input"
    return registry.recognise(registry.FILES, file) or unknown.unrecognised(file)
