"""Reads the taxonomy that --taxonomy names, and warns if it applies to no label of the graphs.

The run's settings keep the taxonomy itself, so resuming does not need its file.
"""

import dataclasses
import warnings

from oofsg import _kernel
from oofsg.base import machine
from oofsg.base.errors import InputWarning
from oofsg.execution.budget import READING, Budget
from oofsg.ingest.input import Input
from oofsg.readers.core.options import ReadLimits
from oofsg.readers.core.plugin import quoted
from oofsg.shards.collection import Collection
from oofsg.spec.request import Request
from oofsg.spec.settings import Settings


def with_taxonomy(request: Request, source: Input | None, budget: Budget) -> Request:
    """The request with its `taxonomy` read. A file is decoded as the input is."""
    if request.taxonomy is None or isinstance(request.taxonomy, bytes):
        return request
    from oofsg.readers.taxonomies import read_taxonomy

    with machine.scratch_folder() as scratch:
        limits = ReadLimits(1, max(READING, budget.free()) // 2, scratch)
        encoding = source.options.encoding if source else None
        taxonomy = read_taxonomy(request.taxonomy, encoding, limits)
    return dataclasses.replace(request, taxonomy=taxonomy.packed())


def warn_if_unused(settings: Settings, collection: Collection) -> None:
    if (taxonomy := settings.kind.taxonomy) is None:
        return
    labels: list[str] = []
    for piece in collection.pieces:
        labels = _kernel.labels_in(piece.load()) or labels
        if any(map(taxonomy.ancestors, labels)):
            return
    if labels:
        warnings.warn(
            f"no label of the graphs has a parent in the taxonomy, so it changes nothing. They "
            f"have labels such as {quoted(labels[0])}, and it has "
            f"{quoted(next(iter(taxonomy.parents)))}.",
            InputWarning,
            stacklevel=1,
        )
