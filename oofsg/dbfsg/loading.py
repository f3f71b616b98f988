"""Fills DB-FSG's vertex and edge tables from the same readers that oofsg's own engine uses."""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from oofsg import _kernel
from oofsg.base.errors import InputWarning
from oofsg.base.graph import Batch, Traits
from oofsg.dbfsg import statements
from oofsg.dbfsg.databases import Database


@dataclass(frozen=True)
class Loaded:
    graphs: int
    labels: list[str]  # the tables hold positions in this list
    traits: Traits


def load(database: Database, batches: Iterable[Batch]) -> Loaded:
    """Vertices and edges are numbered across all graphs, so that a join compares one column."""
    database.run(*statements.input_tables(database.dialect))
    numbers: dict[str, int] = {}
    graphs = vertices = edges = 0
    traits = Traits()
    for batch in batches:
        for fault in batch.skipped:
            warnings.warn(f"Skipped {fault}", InputWarning, stacklevel=1)
        if not batch.graphs:
            continue
        traits = batch.traits
        shard = _kernel.Shard(batch.shard)
        labels, raw = _kernel.shard_columns(shard)
        column = {name: np.frombuffer(data, np.uint32) for name, data in raw.items()}
        label = np.array([numbers.setdefault(text, len(numbers)) for text in labels], np.int64)
        graph = np.repeat(np.arange(len(shard)), np.diff(column["edge_starts"]))
        first = column["vertex_starts"].astype(np.int64)[graph] + vertices
        database.append(
            "vertex", [vertices + np.arange(shard.vertex_total), label[column["vertex_labels"]]]
        )
        database.append(
            "edge",
            [
                graphs + graph,
                edges + np.arange(shard.edge_total),
                first + column["sources"],
                first + column["targets"],
                label[column["triples"][1::3]][column["edge_triples"]],
            ],
        )
        graphs += len(shard)
        vertices += shard.vertex_total
        edges += shard.edge_total
    return Loaded(graphs, list(numbers), traits)
