"""`read`, the entry point of the readers, which turns sources of any format into batches of graphs.

The same sources and options always give the same batches, so an import resumes by skipping those
that it has. `fingerprint` tells without reading whether the files or the options have changed.
"""

import os
import stat
from collections import Counter
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace
from functools import partial

import xxhash

from oofsg.base.errors import InputError, UsageError
from oofsg.base.graph import Batch
from oofsg.readers import registry
from oofsg.readers.core import batching, folders, whole_graphs
from oofsg.readers.core.inputs import Stretch
from oofsg.readers.core.options import SIDE_FILE_OPTIONS, ReadLimits, ReadOptions
from oofsg.readers.core.plugin import Item, ReadState
from oofsg.readers.doubts import with_doubts
from oofsg.readers.sources import describe, format_of_pair, is_uri, read_source, refuse_smiles


def read(
    sources: Sequence[object],
    options: ReadOptions,
    limits: ReadLimits,
    skip: int = 0,
    first: int = 0,
    *,
    direction_chosen: bool = False,
    is_query: bool = False,
    in_blocks: bool = False,
    applied: set[str] | None = None,
    titles: dict[str, None] | None = None,
    measured: bool = False,
) -> Iterator[Batch]:
    """Yield the batches after the first `skip`, which is how an import resumes.

    Graphs without a name are numbered from `first`. A large graph comes `in_blocks`, or else as
    one shard if that fits in memory. The options that the formats take are added to `applied`,
    and their names to `titles`. With `measured`, the classes are numbers.
    """
    _check(sources, options)
    # With a table of classes, --class-column names a column of that table.
    context = ReadState(replace(options, class_column=None) if options.classes else options, limits)
    context.several, context.position = len(sources) > 1, first
    context.direction_chosen, context.is_query = direction_chosen, is_query
    if applied is not None:
        context.applied = applied
    if titles is not None:
        context.titles = titles
    context.measured = measured
    paths = Counter(os.path.realpath(path) for path in filter(None, map(_path_of, sources)))
    for path in (path for path, count in paths.items() if count > 1):
        context.note(f"{describe(path)} is named {paths[path]} times, and read as often")
    graphs, first_fault = 0, None
    with context.cleanup, _errors_with_doubts(context):
        # After a broken graph, its reader must tidy up while the scratch folder is still there.
        items = context.cleanup.enter_context(closing(_items(sources, context)))
        batches_after = partial(batching.batches, items, context)
        if options.classes is None:
            batches = batches_after(skip)
        else:
            from oofsg.readers.class_table import with_classes

            batches = with_classes(batches_after, skip, options, context)
        if not in_blocks:
            batches = whole_graphs.whole(batches, limits.memory)
        is_later = skip or (isinstance(sources[0], Stretch) and sources[0].cuts[0])
        for batch in with_doubts(batches, options, context, whole=not is_later):
            graphs += batch.graphs
            first_fault = first_fault or next(iter(batch.skipped), None)
            yield batch
    if not graphs and not skip:
        raise InputError(f"No graph of the input is valid. The first fault: {first_fault}")


@contextmanager
def _errors_with_doubts(context: ReadState) -> Iterator[None]:
    """Warnings are shown at the end of an import, which an error never reaches."""
    try:
        yield
    except InputError as error:
        error.args = ("\n".join([str(error), *context.doubts]),)
        raise


def _check(sources: Sequence[object], options: ReadOptions) -> None:
    """Find a mistyped name now, not after hours of reading the inputs before it."""
    registry.check_name(options.format)
    if not sources:
        raise UsageError("There is no input. Name a file or a folder, or - for standard input.")
    for source in sources:
        if (path := _path_of(source)) is not None and not os.path.lexists(path):
            refuse_smiles(path)
            raise InputError(f"{describe(source)}: no such file or folder")


def _items(sources: Sequence[object], context: ReadState) -> Generator[Item]:
    for source in [sources] if format_of_pair(sources, context) else sources:
        start, context.doubts = context.position, {}
        yield from read_source(source, context)
        if context.position == start:
            raise InputError(f"{describe(source)}: holds no graphs")
    for check in context.final_checks:
        check()


def fingerprint(sources: Sequence[object], options: ReadOptions) -> str | None:
    """A text that changes when the files or options do, or None if only reading can tell."""
    given = options.given()
    side_files = [given.pop(name) for name in sorted(SIDE_FILE_OPTIONS) if name in given]
    digest = xxhash.xxh3_128(ascii((sorted(given.items()), len(side_files))).encode())
    for source in [*sources, *side_files]:
        if (path := _path_of(source)) is None:
            return None
        try:
            for file in _files_at(path):
                status = os.stat(file)
                if not stat.S_ISREG(status.st_mode):
                    return None
                facts = status.st_size, status.st_mtime_ns, status.st_ctime_ns
                digest.update(ascii((os.path.realpath(file), *facts)).encode())
        except (OSError, ValueError, InputError):
            return None  # reading will say what is wrong
    return digest.hexdigest()


def _path_of(source: object) -> str | None:
    if isinstance(source, str | os.PathLike) and not is_uri(source):
        path = os.fsdecode(source)
        return None if path == "-" else path
    return None


def _files_at(path: str) -> Iterator[str]:
    if not os.path.isdir(path):
        yield path
        return
    for folder, names in folders.walk(path):
        yield from (os.path.join(folder, name) for name in names)
