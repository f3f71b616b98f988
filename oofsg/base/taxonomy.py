"""A taxonomy: labels and their parents. A pattern's label matches itself and its descendants.

A label may have several parents, and no label is its own ancestor. Vertices and edges share one
taxonomy. A label that the taxonomy does not list matches only itself.
"""

import json
import re
import zlib
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property, lru_cache

Relation = Mapping[str, Sequence[str]]

ANY_VERTEX = ("",)
"""As the leaves of every label, this says that any two labels may match one vertex."""

_CACHED_LABELS = 4096


class Taxonomy:
    """`name` is what users see of it."""

    rule = "listed"  # It names the class in a store.
    lists_all_members = True  # Otherwise a rule gives parents to labels that are not listed.

    def __init__(self, parents: Relation, name: str) -> None:
        self.parents = parents
        self.name = name
        self.ancestors = lru_cache(_CACHED_LABELS)(self._ancestors)

    def packed(self) -> bytes:
        """As a run's settings hold it. The order of the rows makes no difference."""
        rows = {label: sorted(parents) for label, parents in sorted(self.parents.items())}
        return zlib.compress(json.dumps([self.rule, self.name, rows]).encode())

    def members(self, label: str) -> list[str]:
        """The label and its listed descendants."""
        return sorted(_reached([label], self._children))

    def leaves(self, label: str) -> Sequence[str]:
        """Two labels can match one edge exactly if they share one of these."""
        return [each for each in self.members(label) if each not in self._children]

    def vertex_leaves(self, label: str) -> Sequence[str]:
        """Two labels can match one vertex only if they share one of these."""
        return self.leaves(label)

    def overlap(self, one: str, other: str) -> bool:
        """Whether both labels can match one edge."""
        return not set(self.leaves(one)).isdisjoint(self.leaves(other))

    def _ancestors(self, label: str) -> Sequence[str]:
        return sorted(_reached(self._parents_of(label), self.parents))

    def _parents_of(self, label: str) -> Sequence[str]:
        return self.parents.get(label, ())

    @cached_property
    def _children(self) -> Relation:
        children: dict[str, list[str]] = {}
        for label, parents in self.parents.items():
            for parent in parents:
                children.setdefault(parent, []).append(label)
        return children


class RdfClasses(Taxonomy):
    """The reader of RDF joins the types of one vertex by colons. Each type is then a parent."""

    rule = "rdf"
    lists_all_members = False

    _BETWEEN_TYPES = re.compile(r":(?=[A-Za-z][\w+.-]*://|urn:|_:|\[\d+\])")

    def vertex_leaves(self, label: str) -> Sequence[str]:
        return ANY_VERTEX

    def _parents_of(self, label: str) -> Sequence[str]:
        if label in self.parents or label in self._children:
            return super()._parents_of(label)
        return [each for each in self._BETWEEN_TYPES.split(label) if each != label]


def cycle_in(parents: Relation) -> list[str] | None:
    """Some labels, each a child of the next, of which the last is the first again."""
    done: set[str] = set()
    for start in parents:
        path = {start: iter(parents[start])}  # Each label has the parents that are left to try.
        while path:
            label = next(reversed(path))
            parent = next(path[label], None)
            if parent is None:
                done.add(path.popitem()[0])
            elif parent in path:
                labels = list(path)
                return [*labels[labels.index(parent) :], parent]
            elif parent not in done:
                path[parent] = iter(parents.get(parent, ()))
    return None


def _reached(starts: Iterable[str], relation: Relation) -> set[str]:
    reached = set(starts)
    waiting = list(reached)
    while waiting:
        new = [each for each in relation.get(waiting.pop(), ()) if each not in reached]
        reached.update(new)
        waiting += new
    return reached
