"""Imports on a cluster, where each worker reads a stretch of the input and writes its shards.

This needs plain t/v/e files, on a file system that the workers share with the coordinator. The
workers make exactly the shards that the coordinator would make, so the coordinator can take over at
any batch. `readers/stretches.py` cuts the files into stretches.
"""

import os
from collections.abc import Generator, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import accumulate

from oofsg.base.errands import Errands, in_turn
from oofsg.base.errors import InputError
from oofsg.execution.budget import READING
from oofsg.ingest.input import Input
from oofsg.ingest.pieces import Written
from oofsg.readers import stretches
from oofsg.readers.core.inputs import Stretch
from oofsg.readers.core.options import ReadLimits
from oofsg.readers.graphs import tve
from oofsg_storage.files import BlockFile

_MOST_BATCHES = 200  # in a stretch: about two seconds of work
_STRETCHES_A_THREAD = 4  # at least, so that the threads finish together


@dataclass(frozen=True)
class _Job:
    source: Input
    stretch: Stretch
    first: int  # the number of its first graph
    graphs: list[int]  # in each batch, broken ones too
    mark: BlockFile  # in the store's scratch folder
    count_repeats: bool


def written(
    source: Input,
    errands: Errands,
    limits: ReadLimits,
    skip: int,
    first: int,
    *,
    count_repeats: bool,
) -> Generator[Written, None, bool]:
    """The batches after the first `skip`, as far as workers can make them. Returns if that is all.

    They stop short of a fault in the input, and leave the message to the reader that takes over.
    """
    options, paths = source.options, source.sources
    if options.classes is not None or options.encoding or len(source.stamps) != len(paths):
        return False
    try:
        files = list(stretches.of_files(paths, options, limits))
    except (InputError, OSError):
        return False
    total = sum(len(file.cuts) - 1 for file in files)
    if total - skip < 2 or not (mark := errands.shared_mark):
        return False
    source.applied.update(tve.FORMAT.options)
    source.read_as[tve.FORMAT.title] = None
    size = min(_MOST_BATCHES, -(-total // (_STRETCHES_A_THREAD * errands.width)))
    parts = [
        file._replace(cuts=file.cuts[at : at + size + 1])
        for file in files
        for at in range(0, len(file.cuts) - 1, size)
    ]
    jobs = (
        _Job(replace(source, sources=[]), stretch, number, graphs, mark, count_repeats)
        for stretch, number, graphs in _surveyed(parts, errands, skip, first)
    )
    for batches in in_turn(errands, _read, jobs):
        if batches is None:
            break
        yield from batches
        skip += len(batches)
    else:
        if skip == total and len(files) == len(paths):
            return True
    for file in files:  # the reader that takes over would add the end of another file
        if not file.is_there():
            raise InputError(
                f"{file.name}: the file changed while it was read. Give the command again."
            )
    return False


def _surveyed(
    parts: list[Stretch], errands: Errands, skip: int, first: int
) -> Iterator[tuple[Stretch, int, list[int]]]:
    """Yield each stretch without the batches to skip, its first graph's number and batch sizes."""
    line = 1
    for part, found in zip(parts, in_turn(errands, stretches.survey, parts), strict=True):
        graphs = [count for count, _ in found]
        starts = list(
            accumulate((lines for _, lines in found), initial=line if part.cuts[0] else 1)
        )
        if skip < len(found):
            rest = part._replace(cuts=part.cuts[skip : len(found) + 1], line=starts[skip])
            yield rest, first + sum(graphs[:skip]), graphs[skip:]
        if len(found) < len(part.cuts) - 1:
            return
        skip, first, line = max(0, skip - len(found)), first + sum(graphs), starts[-1]


def _read(job: _Job) -> list[Written] | None:
    job.mark.verify()
    scratch, done = os.path.dirname(job.mark.path), []
    source = replace(job.source, sources=[job.stretch])
    with suppress(InputError):
        for batch in source.batches_within(ReadLimits(1, READING, scratch), first=job.first):
            done.append(Written.of(batch, scratch, count_repeats=job.count_repeats, sync=True))
            if not os.path.exists(job.mark.path):  # the import is over, and no one will tidy up
                break
        else:
            graphs = [each.batch.graphs + len(each.batch.skipped) for each in done]
            if graphs == job.graphs and job.stretch.is_there():
                return done
    for file in (each.file for each in done if each.file):
        with suppress(OSError):
            os.remove(file.path)
    return None
