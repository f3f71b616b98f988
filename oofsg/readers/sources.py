"""Finds the format of each source, and hands it to that format's reader.

A source is a path, standard input, a Neo4j address or a Python object. A folder or an archive is
read as one dataset if a format recognises it as such, and otherwise file by file.
"""

import os
import re
from collections.abc import Iterable, Iterator, Mapping
from io import IOBase
from itertools import count, filterfalse
from typing import Any, Protocol, runtime_checkable

from oofsg.base.errors import InputError, UsageError
from oofsg.base.graph import Traits
from oofsg.readers import registry, unknown
from oofsg.readers.core import archives, folders, workbooks
from oofsg.readers.core.inputs import InputFile, Stretch
from oofsg.readers.core.plugin import Format, Invalid, Item, ReadState, check_options, printable

_URI = re.compile(r"[A-Za-z][A-Za-z0-9+.-]+(?=://)")
_MARKER = re.compile(r"_SUCCESS|_(common_)?metadata")  # of Spark, beside the parts of a table
_SMILES = re.compile(r"(?=.*(?:[CNO]|c\d))(?:Cl|Br|[BCNOPSFIbcnops\d=#()./\\%*-]|\[[^][]+\])+")
_NAMED_NOTES = 3
_NO_TRAITS = Traits()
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
        yield from _read_folders(folders.on_disk(path, context), context)
    elif file.suffix in workbooks.SUFFIXES and workbooks.has_several_sheets(path):
        yield from _read_workbook(path, file, context)
    elif archives.is_archive(file) and not unknown.foreign_format(file):
        yield from _read_folders(archives.folders_in(file, context), context)
    else:
        yield from _read_file(file, context, context.options.format, alone=True)


def _read_workbook(path: str, file: InputFile, context: ReadState) -> Iterator[Item]:
    from oofsg.readers import folder_contents

    sheets = folder_contents.sheets_to_read(path, context)
    if sheets and len(sheets.files) > 1:
        return _read_folders([sheets], context)
    sheet = sheets.open(sheets.files[0]) if sheets else file
    return _read_file(sheet, context, context.options.format, alone=True)


def _read_folders(walk: Iterable[folders.Folder], context: ReadState) -> Iterator[Item]:
    from oofsg.readers import folder_contents

    for folder in folder_contents.folders_to_read(walk, context):
        data = folder_contents.without_documents(folder)
        if found := folder_contents.format_of_folder(data, context):
            yield from _run(found, data, folder.name, context)
            continue
        if documents := len(folder.files) - len(data.files):
            context.note("document(s) such as a README were passed over", documents)
        wanted = context.options.format or folder_contents.format_of_each(data)
        for name in filterfalse(_MARKER.fullmatch, data.files):
            yield from _read_file(folder.open(name), context, wanted, alone=False)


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
