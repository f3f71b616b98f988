"""Builds the hierarchy of `oofsg compress`, in which a pattern may contain earlier ones.

Each iteration searches for the patterns that compress best, and contracts the copies of the best
one to single vertices. The next iteration searches the contracted graphs.
"""

from array import array
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from itertools import groupby
from typing import TYPE_CHECKING

from oofsg import _kernel
from oofsg.base import machine
from oofsg.base.code_text import code_text
from oofsg.base.errors import InputError, Stopped
from oofsg.base.graph import Edge, Graph, graphs_of, pack
from oofsg.base.networkx_graphs import as_networkx
from oofsg.compression.beam import BeamSearch
from oofsg.compression.contracting import Contraction, without_repeats
from oofsg.compression.options import CompressOptions
from oofsg.execution.budget import Budget
from oofsg.execution.clock import Clock
from oofsg.ingest.input import warn_of_repeats
from oofsg.matching.vertex_names import VertexNames
from oofsg.progress.events import Progress
from oofsg.shards.collection import Collection
from oofsg.shards.parts import Piece, ShardRef
from oofsg.spec.settings import Settings
from oofsg_storage.files import BlockWriter

if TYPE_CHECKING:
    import networkx

_BYTES_PER_ROW = 450  # of a vertex or edge as Python's objects, before and after a contraction
_USUAL_SIZES = 14  # that a search goes through, for the progress bar
_COPIES_AT_ONCE = 4096  # that are named


@dataclass(frozen=True)
class CompressingPattern:
    """A pattern, and what contracting its occurrences achieves.

    Attributes:
        id: Its place in the result, from 0.
        iteration: The search that found it, from 1.
        label: If it is its iteration's best, that of the vertices that replace it; else None.
        vertex_labels, edges, directed: As those of a `Pattern`.
        occurrences: How many were found that share no vertex.
        size_before: The vertices and edges of the graphs that its iteration searched.
    """

    id: int
    iteration: int
    label: str | None
    vertex_labels: tuple[str, ...]
    edges: tuple[Edge, ...]
    directed: bool
    occurrences: int
    size_before: int
    _graphs: Collection = field(repr=False, compare=False)
    _vertices: "array[int]" = field(repr=False, compare=False)
    _files: ExitStack = field(repr=False, compare=False)  # they last as long as this does

    @property
    def size(self) -> int:
        return len(self.vertex_labels) + len(self.edges)

    @property
    def size_after(self) -> int:
        """That of the graphs with each occurrence contracted to a vertex."""
        return self.size_before - self.occurrences * (self.size - 1)

    @property
    def value(self) -> float:
        return self.size_before / (self.size + self.size_after)

    @property
    def code(self) -> str:
        return code_text(self.vertex_labels, self.edges)

    def to_networkx(self) -> "networkx.Graph":
        positions = range(len(self.vertex_labels))
        return as_networkx(positions, self.vertex_labels, self.edges, self.directed)

    def embeddings(self) -> Iterator[tuple[str, tuple[str, ...]]]:
        """For each occurrence, its graph and the id of the vertex at each position."""
        names, size = VertexNames(self._graphs), len(self.vertex_labels)
        for first in range(0, len(self._vertices), size * _COPIES_AT_ONCE):
            named = names.of(self._vertices[first : first + size * _COPIES_AT_ONCE].tolist())
            for at in range(0, len(named), size):
                yield named[at][0], tuple(vertex for _, vertex in named[at : at + size])

    def graph_ids(self) -> Iterator[str]:
        """The graphs that hold those occurrences."""
        return (name for name, _ in groupby(graph for graph, _ in self.embeddings()))


class Hierarchy:
    """`files` keeps the graphs on disk."""

    def __init__(self, graphs: Collection, budget: Budget, files: ExitStack) -> None:
        if len({bool(traits.directed) for traits in graphs.traits}) > 1:
            raise InputError(
                "Some of the graphs are directed and others are not. "
                "Say how to take them all: --directed or --undirected."
            )
        self.input = self._graphs = graphs
        self.directed = any(traits.directed for traits in graphs.traits)
        self.budget = budget
        self.patterns: list[CompressingPattern] = []
        self.finished = True
        self._files = files
        self._pending: tuple[Contraction, int, array[int]] | None = None  # not yet in `_graphs`
        self.size = self._size_of_input()

    @property
    def contracted(self) -> list[CompressingPattern]:
        """The best pattern of each iteration."""
        return [pattern for pattern in self.patterns if pattern.label is not None]

    @property
    def compressed_size(self) -> int:
        """That of those patterns, and of the graphs that are left."""
        best = self.contracted
        return sum(each.size for each in best) + best[-1].size_after if best else self.size

    def grow(self, options: CompressOptions, clock: Clock, progress: Progress) -> None:
        """At the time limit it keeps what it has, if it has anything."""
        try:
            for iteration in range(1, options.iterations + 1):
                progress.start(f"iteration {iteration}", _USUAL_SIZES)
                self._carry_out_contraction(clock)
                self._search(iteration, options, clock, progress)
                if self._pending is None:
                    return
        except Stopped:
            self.finished = False
            if not self.patterns:
                raise

    def graphs(self) -> Iterator[Graph]:
        """With every iteration's best pattern contracted."""
        return (graph for shard in self._shards() for graph in shard)

    def _size_of_input(self) -> int:
        size, repeats, direction = 0, 0, Settings(1, self.directed).direction
        mirrored = self.input.common_traits().mirrored
        for shard in self.input.shards:
            loaded = shard.load()
            size += loaded.vertex_total + loaded.edge_total
            size -= _kernel.count_repeats(loaded, direction, False)
            repeats += _kernel.count_repeats(loaded, direction, mirrored)
        warn_of_repeats(repeats)
        return size

    def _search(
        self, iteration: int, options: CompressOptions, clock: Clock, progress: Progress
    ) -> None:
        search = BeamSearch(self._graphs, self.directed, options, self.budget)
        label, known = f"SUB_{iteration}", search.census.rows(0)
        while label.encode() in known:
            label += "_"
        del known
        try:
            search.run(clock, progress)
        except Stopped:
            self._keep(search, iteration, label)
            raise
        self._keep(search, iteration, label)

    def _keep(self, search: BeamSearch, iteration: int, label: str) -> None:
        size = self.contracted[-1].size_after if self.patterns else self.size
        for rank, (labels, edges, vertices) in enumerate(search.best()):
            pattern = CompressingPattern(
                id=len(self.patterns),
                iteration=iteration,
                label=None if rank else label,
                vertex_labels=tuple(labels),
                edges=tuple(edges),
                directed=self.directed,
                occurrences=len(vertices) // len(labels),
                size_before=size,
                _graphs=self._graphs,
                _vertices=vertices,
                _files=self._files,
            )
            self.patterns.append(pattern)
            if rank == 0:
                self._pending = Contraction(edges, label, self.directed), len(labels), vertices

    def _carry_out_contraction(self, clock: Clock) -> None:
        if self._pending is None:
            return
        folder, shards = self._files.enter_context(machine.scratch_folder()), []
        for number, graphs in enumerate(self._shards()):
            clock.check()
            rows = sum(1 + len(graph.vertex_labels) + len(graph.edges) for graph in graphs)
            with BlockWriter(folder) as writer:
                writer.write(pack(graphs))
                piece = Piece(number, writer.finish(sync=False), rows)
            shards.append(ShardRef(number, (piece,), len(graphs)))
        self._graphs, self._pending = replace(self._graphs, shards=shards), None

    def _shards(self) -> Iterator[list[Graph]]:
        """The graphs of each shard, after the contraction that is pending."""
        self.budget.reserve(_BYTES_PER_ROW * self._graphs.largest_shard, "to contract the graphs")
        first = at = 0
        for shard in self._graphs.shards:
            graphs = []
            for graph in graphs_of(shard.load()):
                if self._graphs is self.input:
                    graph = without_repeats(graph, self.directed)
                if self._pending:
                    contraction, size, vertices = self._pending
                    copies, last = [], first + len(graph.vertex_labels)
                    while at < len(vertices) and vertices[at] < last:  # they come by graph
                        copies.append([vertex - first for vertex in vertices[at : at + size]])
                        at += size
                    graph, first = contraction.apply(graph, copies), last
                graphs.append(graph)
            yield graphs
