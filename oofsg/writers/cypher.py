"""Each pattern as a Cypher query, which returns one row for each of its embeddings."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from itertools import combinations, combinations_with_replacement, product
from typing import TYPE_CHECKING, BinaryIO, cast

from oofsg.base.errors import InputWarning, UsageError
from oofsg.readers.core.options import ReadOptions
from oofsg.writers.common import PARTIAL, against_chance
from oofsg.writers.neo4j import conditions
from oofsg.writers.neo4j.conditions import Constraint

if TYPE_CHECKING:
    from oofsg.results.view import RunView
    from oofsg.spec.settings import Settings
    from oofsg.writers.result import Result, Row

Members = Callable[[str], list[str]]
"""The labels in a graph that a label of a pattern matches."""

_DECISIVE = ("vertex_label", "edge_label", "ignore_labels", "graph_property")
_BEYOND_THE_QUERY = (
    "These graphs came from --query. The Cypher output searches the whole database, by its own "
    "labels, so it may find other places than were mined."
)


def check_settings(settings: Settings) -> None:
    if what := settings.kind.beyond_cypher():
        raise UsageError(
            f"Cypher output cannot say {what}. Choose another format, such as --to jsonl; "
            "`oofsg match` tells where the patterns occur."
        )


def write_run(run: Result, stream: BinaryIO, where: bool) -> None:
    options = _common_options(run)
    if any("query" in given for given in run.options_of_imports()):
        warnings.warn(_BEYOND_THE_QUERY, InputWarning, stacklevel=1)
        stream.write(f"// {_BEYOND_THE_QUERY}\n".encode())
    if not run.finished:
        stream.write(f"// {PARTIAL}\n".encode())
    bound = " (approximate: a lower bound)" if run.settings["approximate"] else ""
    members = _members_in(run)
    for pattern in run:
        stream.write(f"// Pattern {pattern.id}, support {pattern.support}{bound}\n".encode())
        stream.write(against_chance(pattern, "// ", "\n").encode())
        if where:
            stream.write(b"// Graphs:")
            names = map(conditions.string, pattern.graph_ids())
            stream.writelines(f" {name}".encode() for name in names)
            stream.write(b"\n")
        query = _Query(pattern, options, run.directed, members)
        stream.write(f"{query.text(induced=bool(run.settings['induced']))};\n\n".encode())


def _members_in(run: Result) -> Members:
    """Under a taxonomy, the labels that follow from a rule are those which the graphs have."""
    if (taxonomy := run.kind.taxonomy) is None:
        return lambda label: [label]
    labels = () if taxonomy.lists_all_members else cast("RunView", run).labels()
    unlisted = {
        each for each in labels if each not in taxonomy.parents and taxonomy.ancestors(each)
    }

    @lru_cache(1024)
    def members(label: str) -> list[str]:
        others = (each for each in unlisted if label in taxonomy.ancestors(each))
        return sorted({*taxonomy.members(label), *others})

    return members


def _common_options(run: Result) -> ReadOptions:
    first, *others = (
        {name: given[name] for name in _DECISIVE if name in given}
        for given in run.options_of_imports()
    )
    if any(other != first for other in others):
        raise UsageError(
            "The imports of this store differ in --vertex-label, --edge-label, --ignore-labels or "
            "--graph-property, so no one query fits them. Choose another format, or import alike."
        )
    return ReadOptions(**first)


class _Query:
    """Position 0 is the variable v0, and so on."""

    def __init__(
        self, pattern: Row, options: ReadOptions, directed: bool, members: Members
    ) -> None:
        self._members = members
        self._labels, self._edges = pattern.vertex_labels, pattern.edges
        self._options, self._directed = options, directed
        self._arrow = "->" if directed else "-"
        self._positions = range(len(self._labels))

    def text(self, *, induced: bool) -> str:
        nodes = [self._node(f"v{at}", label) for at, label in enumerate(self._labels)]
        edges = [self._edge(f"e{at}", edge[2]) for at, edge in enumerate(self._edges)]
        unmentioned = {at: node.inline for at, node in enumerate(nodes)}

        def node(at: int) -> str:
            return f"(v{at}{unmentioned.pop(at, '')})"

        paths = [
            f"{node(source)}-[e{at}{edges[at].inline}]{self._arrow}{node(target)}"
            for at, (source, target, _) in enumerate(self._edges)
        ]
        tests = [match.condition for match in nodes + edges if match.condition]
        tests += [*self._distinct(), *self._in_one_graph()]
        tests += self._no_further_edge() if induced else ()
        # DISTINCT, as relationships that repeat one another are one edge.
        return (
            "MATCH " + ",\n      ".join(paths or [node(0)])
            + "\nWHERE " + "\n  AND ".join(tests)
            + "\nRETURN DISTINCT " + ", ".join(f"v{at}" for at in self._positions)
        )  # fmt: skip

    def _node(self, variable: str, label: str) -> Constraint:
        not_exported = f"NOT {variable}:Oofsg"
        if self._options.ignores("vertex"):
            return Constraint("", not_exported)
        if name := self._options.vertex_label:
            labelled = self._any_member(
                partial(conditions.property_value, variable, name), variable, label
            )
            return Constraint("", f"{labelled.condition} AND {not_exported}")
        return self._any_member(partial(conditions.node_labels, variable), variable, label)

    def _edge(self, variable: str, label: str) -> Constraint:
        if self._options.ignores("edge"):
            return Constraint("", "")
        if name := self._options.edge_label:
            return self._any_member(
                partial(conditions.property_value, variable, name), variable, label
            )
        return self._any_member(partial(conditions.relationship_type, variable), variable, label)

    def _any_member(
        self, exactly: Callable[[str], Constraint], variable: str, label: str
    ) -> Constraint:
        ways = [exactly(member) for member in self._members(label)]
        if len(ways) == 1:
            return ways[0]
        return Constraint("", f"({' OR '.join(way.whole(variable) for way in ways)})")

    def _distinct(self) -> Iterator[str]:
        """A MATCH keeps only relationships apart. Nodes that share no label differ anyway."""
        for one, other in combinations(self._positions, 2):
            if set(self._members(self._labels[one])) & set(self._members(self._labels[other])):
                yield f"v{one} <> v{other}"

    def _in_one_graph(self) -> Iterator[str]:
        if name := self._options.graph_property:
            values = [conditions.property_of(f"v{at}", name) for at in self._positions]
            first, *others = (f"coalesce(toStringOrNull({value}), {value})" for value in values)
            yield f"{values[0]} <> ''"
            yield from (f"{other} = {first}" for other in others)

    def _no_further_edge(self) -> Iterator[str]:
        at = self._positions
        for pair in product(at, at) if self._directed else combinations_with_replacement(at, 2):
            ends = {pair} if self._directed else {pair, pair[::-1]}
            own = [self._edge("r", edge[2]).whole("r") for edge in self._edges if edge[:2] in ends]
            if all(own):  # an empty condition allows every relationship
                further = f" WHERE NOT coalesce({' OR '.join(own)}, false)" if own else ""
                yield f"NOT EXISTS {{ (v{pair[0]})-[r]{self._arrow}(v{pair[1]}){further} }}"
