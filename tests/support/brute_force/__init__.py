"""A miner that follows the definitions word for word. It imports nothing of the product.

A graph is `(labels, edges)`, and an edge is `(source, target, label)`. A mode is "undirected",
"directed" or "linear".
"""

from brute_force.graphs import (
    distinct_edges,
    embeddings,
    form,
    images,
    renumbered,
    with_ring_marks,
)
from brute_force.occurrences import Kind, induced_subgraphs, largest_packing, subgraphs
from brute_force.selection import Found, Oracle, count_of, mine

__all__ = [
    "Found",
    "Kind",
    "Oracle",
    "count_of",
    "distinct_edges",
    "embeddings",
    "form",
    "images",
    "induced_subgraphs",
    "largest_packing",
    "mine",
    "renumbered",
    "subgraphs",
    "with_ring_marks",
]
