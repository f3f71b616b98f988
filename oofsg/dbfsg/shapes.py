"""Decodes the numbers in the `shape` columns of DB-FSG's tables.

A shape is a labelled graph whose edges are in the order in which an instance grew, so one pattern
has many shapes. The SQL packs the parent's shape and the new edge into one integer, and the
functions here must undo exactly that packing.
"""

from collections.abc import Sequence
from typing import NamedTuple

import xxhash

from oofsg.base.graph import Edge
from oofsg.engine.query import canonical_key
from oofsg.spec.settings import Settings


class Shape(NamedTuple):
    labels: tuple[str, ...]
    edges: tuple[Edge, ...]
    columns: tuple[int, ...]  # the vertex in each of the columns v0, v1, ...; -1 where it is NULL
    bag: int  # the sum of the edges' weights

    def key(self, directed: bool) -> str:
        return canonical_key(self.labels, self.edges, Settings(1, directed))


class Kind(NamedTuple):
    """A single edge, seen from one of its ends."""

    label: str
    outward: bool
    far_label: str
    weight: int


def single_edge(number: int, labels: Sequence[str]) -> Shape:
    weight = xxhash.xxh3_64_intdigest(number.to_bytes(8)) >> 24
    number, loop = divmod(number, 2)
    number, target = divmod(number, len(labels))
    source, label = divmod(number, len(labels))
    if loop:
        return Shape((labels[source],), ((0, 0, labels[label]),), (0, -1), weight)
    return Shape((labels[source], labels[target]), ((0, 1, labels[label]),), (0, 1), weight)


def both_kinds(edge: Shape) -> tuple[Kind, Kind]:
    label = edge.edges[0][2]
    return Kind(label, True, edge.labels[-1], edge.bag), Kind(
        label, False, edge.labels[0], edge.bag
    )


def grown(number: int, n: int, parents: Sequence[Shape], kinds: Sequence[Kind]) -> Shape:
    """Undo the packing in `statements.candidates`."""
    number, kind = divmod(number, len(kinds))
    number, target = divmod(number, n + 1)
    parent, place = divmod(number, n)
    labels, edges, columns, bag = parents[parent]
    label, outward, far_label, weight = kinds[kind]
    near = columns[place]
    if target == n:
        far = new = len(labels)
        labels += (far_label,)
    else:
        far, new = columns[target], -1
    edge = (near, far, label) if outward else (far, near, label)
    return Shape(labels, (*edges, edge), (*columns, new), bag + weight)
