"""Converts a run's stored settings to the plain values that its status and results show."""

import dataclasses

from oofsg.base.code_text import code_text
from oofsg.base.graph import unpack
from oofsg.spec.settings import DERIVED, Settings
from oofsg_storage.schema import RunRecord


def shown_settings(record: RunRecord) -> dict[str, object]:
    """A support or a size limit that the run has found by itself is shown as if it were given."""
    settings = Settings(**record.settings)
    shown = {k: value for k, value in dataclasses.asdict(settings).items() if k not in DERIVED}
    shown["min_support"] = record.least_support or settings.min_support
    shown["max_edges"] = record.most_edges or settings.max_edges
    if settings.cutoff is not None:
        shown["cutoff"] = settings.cutoff
    if settings.containing:
        graph = next(unpack(settings.containing))
        shown["containing"] = code_text(graph.vertex_labels, graph.edges)
    if taxonomy := settings.kind.taxonomy:
        shown["taxonomy"] = taxonomy.name
    return shown
