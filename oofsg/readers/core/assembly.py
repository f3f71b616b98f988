"""Makes one graph of any size from its vertices and edges, within the memory limit.

A reader hands them over with text ids and in any order, and yields what the assembler gives back:

    graph = Assembler(context, VertexRule.DECLARED)
    for line, row in rows:
        graph.add_edge(row.source, row.target, row.label, line)  # or graph.add_vertex(...)
        yield from graph.pauses()  # cheap; at least once in some thousand rows
    yield from graph.finish(name, graph_class, Traits(directed=True))

`finish` yields a `PackedGraph` if the graph is small, its blocks if it is large, or an
`Invalid` that names the place of the first fault. The `VertexRule` says what a vertex is:

    DECLARED  each has one `add_vertex`, in their order; an unknown or repeated id is a fault
    IMPLIED   each id that is mentioned, in that order; `add_vertex` may label it, any number of
              times; "" is no label, and two different labels are a fault
    MERGED    the same, but its labels are sorted, without repeats, and joined by ":"

The same input must give the same calls in the same order, since an import of files resumes by
reading them again, and reusing what it has sorted. --ignore-labels and classes are taken care of.
"""

import os
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from functools import partial
from itertools import count

from oofsg import _kernel
from oofsg._kernel import VertexLabels, VertexRule
from oofsg.base.graph import MISSING_LABEL, Batch, Graph, PackedGraph, Traits, pack
from oofsg.readers.core.amending import Amendment
from oofsg.readers.core.assembly_steps import Steps, in_memory
from oofsg.readers.core.limits import too_large
from oofsg.readers.core.plugin import Invalid, Item, PendingBatch, ReadState, quoted
from oofsg.readers.core.step_files import StepFiles

__all__ = ["Assembler", "VertexRule", "in_blocks", "is_large", "pause"]

# The vertices and edges of a fragment, which the least budget can sort. A graph of more is large.
LARGE_ROWS = 250_000
BLOCK_ROWS = 300_000  # vertices and arcs; a block of that many loads within the least budget
_BLOCK_ROW_BYTES = 30  # while a block is made and saved
_BLOCK_ROW_TEXT = 20  # bytes; where the average row has a multiple of this, blocks get fewer rows
_MOST_SHRINKING = 64
_TEXT_COPIES = 4  # of its labels, while a step works
_SPREAD_COPIES = 7  # More are made for arcs, as each block spells the labels of its far ends again.
_HARMLESS_TEXT = 12 * 10**6  # bytes; an ordinary fragment may have so many, under any budget

_NOT_TEXT = "a label, id, name or class is not valid Unicode text"


class Assembler:
    """`place` words the number that came with a row; the default is "<the input>:<number>".
    `vertex_place` does so for vertices, if they come from another source than the edges.

    With `by_ids`, or --vertex-label id for a format that does not take that option, each vertex is
    labelled by its id. `unlabelled` is a note, which the count of vertices labelled 0 precedes.
    """

    def __init__(
        self,
        context: ReadState,
        rule: VertexRule,
        place: Callable[[int], str] | None = None,
        *,
        vertex_place: Callable[[int], str] | None = None,
        by_ids: bool = False,
        unlabelled: str = "",
    ) -> None:
        self._context, self._rule, self._unlabelled = context, rule, unlabelled
        self._input = context.place
        self._place = place or (lambda line: f"{self._input}:{line}" if line else self._input)
        self._vertex_place = vertex_place or self._place
        self._files = _files_for_next_graph(context)
        labels = VertexLabels.IDS if by_ids or context.ids_as_labels else VertexLabels.GIVEN
        labels = VertexLabels.ERASED if context.options.ignores("vertex") else labels
        self._resolver = partial(_kernel.IdResolver, rule, labels)
        self._written = next(n for n in count() if not self._files.has("questions", n))
        self._paused = 0
        self._fault: Invalid | None = None
        self.fragments = _kernel.Fragments(LARGE_ROWS, self._written)
        """For a parser in the kernel to fill. Call `pauses` after each piece of text."""
        self.fragments.erases_edge_labels = context.options.ignores("edge")

    def add_vertex(self, vertex: str, label: str, line: int = 0, own_id: str | None = None) -> None:
        """`own_id` is the id to keep, where `vertex` serves only to join the edges."""
        try:
            self.fragments.add_vertex(vertex, label, line, own_id)
        except (_kernel.BadData, TypeError) as error:
            self.fail(_NOT_TEXT if isinstance(error, TypeError) else str(error), line)
        if self.fragments.ready:
            self._write()

    def add_edge(self, source: str, target: str, label: str = MISSING_LABEL, line: int = 0) -> None:
        try:
            self.fragments.add_edge(source, target, label, line)
        except (_kernel.BadData, TypeError) as error:
            self.fail(_NOT_TEXT if isinstance(error, TypeError) else str(error), line)
        if self.fragments.ready:
            self._write()

    def fail(self, cause: str, line: int = 0) -> None:
        """Mark the graph as broken. Only the first cause is kept."""
        self._fault = self._fault or Invalid(self._place(line), cause)

    @property
    def broken(self) -> bool:
        """Whether a fault is known already, so that the reader may go straight to `finish`."""
        return self._fault is not None

    def pauses(self) -> list[Item]:
        """An empty batch for each step done since the last call, at which an import can stop."""
        if self._paused == self.fragments.sealed:
            return []
        self._write()
        due, self._paused = self.fragments.sealed - self._paused, self.fragments.sealed
        return [pause()] * due

    def finish(self, name: str, graph_class: str | None, traits: Traits) -> Iterator[Item]:
        """A graph named "" is named by its position."""
        if self._fault:
            yield self._fault
        elif self._is_large():
            yield from self._large(name, graph_class, traits)
        else:
            yield from self._small(name, graph_class, traits)

    def _is_large(self) -> bool:
        fragments = self.fragments
        on_disk = fragments.sealed or self._written  # if so, no ids are open or known
        return bool(on_disk) or fragments.open_ids + fragments.edges > LARGE_ROWS

    def _write(self) -> None:
        while self.fragments.ready:
            questions, edges = self.fragments.take()
            self._files.write("edges", self._written, edges)
            self._files.write("questions", self._written, questions)
            self._written += 1

    def _small(self, name: str, graph_class: str | None, traits: Traits) -> Iterator[Item]:
        self.fragments.seal()
        self._paused = self.fragments.sealed  # nothing goes to disk
        resolver = self._resolver()
        shard = in_memory(*self.fragments.take(), resolver, self._rule)
        fault, unlabelled = resolver.fault, resolver.unlabelled
        del resolver
        if fault:
            yield self._invalid(fault, name)
            return
        self._note(unlabelled)
        yield traits
        yield PackedGraph(name, (), (), (), graph_class, shard=_kernel.Shard(shard))

    def _large(self, name: str, graph_class: str | None, traits: Traits) -> Iterator[Item]:
        title = Graph(name or str(self._context.position), (), (), (), graph_class)
        amended = Amendment.of(self._context).graph(title)
        if isinstance(amended, Invalid) or (cause := _fault_in_title(title)):
            yield amended if isinstance(amended, Invalid) else Invalid(self._input, cause)
            return
        self.fragments.seal()
        yield from self.pauses()
        steps = Steps(self._files, self.fragments.sealed, LARGE_ROWS, self._resolver)
        yield from (pause() for _ in steps.resolve(self._rule))
        if steps.fault:
            yield self._invalid(steps.fault, name)
            return
        self._note(steps.unlabelled)
        sizes = steps.bytes_for_edges()
        self._require_room_for_text(max(sizes), _SPREAD_COPIES)
        per_row = max(
            sum(sizes) // (2 * self.fragments.edges + self.fragments.vertices),
            self.fragments.label_excess,
        )
        shrinking = min(max(1, per_row // _BLOCK_ROW_TEXT), _MOST_SHRINKING)
        yield from (pause() for _ in steps.spread(max(1, BLOCK_ROWS // shrinking)))

        def batch(number: int) -> Batch:
            if _BLOCK_ROW_BYTES * steps.block_rows[number] > self._context.limits.memory:
                what = f"a vertex with {steps.block_rows[number] - 1:,} edges"
                raise too_large(self._input, what)
            self._require_room_for_text(steps.block_bytes[number])
            titles = [] if number else [title]
            return Batch(pack(titles), len(titles), traits, block=steps.block(number, amended.name))

        for number in range(len(steps.firsts)):
            yield PendingBatch(int(number == 0), 0, partial(_at_once, partial(batch, number)))

    def _require_room_for_text(self, size: int, copies: int = _TEXT_COPIES) -> None:
        """Steps are sized for labels of the average length, and some may have far longer ones."""
        if size > _HARMLESS_TEXT and copies * size > self._context.limits.memory:
            raise too_large(self._input, f"a part of this graph with {size // 10**6} MB of labels")

    def _invalid(self, fault: tuple[int, int, str], name: str) -> Invalid:
        _, line, cause = fault
        place = self._place if cause.startswith("an edge") else self._vertex_place
        return Invalid(place(line), f"in graph {quoted(name)}, {cause}" if name else cause)

    def _note(self, unlabelled: int) -> None:
        if unlabelled and self._unlabelled:
            self._context.note(self._unlabelled, unlabelled)


def is_large(graph: Graph) -> bool:
    return len(graph.vertex_labels) + len(graph.edges) > LARGE_ROWS


def in_blocks(graph: Graph, traits: Traits, context: ReadState) -> Iterator[Item]:
    """A large graph that a reader has made in memory."""
    assembler, ids = Assembler(context, VertexRule.DECLARED), graph.vertex_ids
    try:
        for vertex, label in zip(ids, graph.vertex_labels, strict=True):
            assembler.add_vertex(vertex, label)
            yield from assembler.pauses()
        for source, target, label in graph.edges:
            if min(source, target) < 0:
                raise IndexError
            assembler.add_edge(ids[source], ids[target], label)
            yield from assembler.pauses()
    except (IndexError, TypeError, ValueError):
        assembler.fail("its ids, labels and edges do not fit together")
    yield from assembler.finish(graph.name, graph.graph_class, traits)


def _fault_in_title(title: Graph) -> str:
    try:
        _kernel.Packer().add(title.name, title.graph_class or "", [], [], [])
    except (_kernel.BadData, TypeError) as error:
        return _NOT_TEXT if isinstance(error, TypeError) else str(error)
    return ""


def _files_for_next_graph(context: ReadState) -> StepFiles:
    scratch, kept = context.limits.scratch, context.limits.kept
    if kept:
        number = next(context.shared(_graph_numbers))
        return StepFiles(os.path.join(kept, f"{number}-{LARGE_ROWS}"), scratch, durable=True)
    files = StepFiles(os.path.join(scratch, os.urandom(12).hex()), scratch, durable=False)
    context.cleanup.callback(files.remove)
    return files


def _graph_numbers(context: ReadState) -> Iterator[int]:
    return count()


def pause() -> PendingBatch:
    """An empty batch, which lets an import stop, save or show progress."""
    return PendingBatch(0, 0, partial(_at_once, lambda: Batch(pack([]), 0, Traits())))


def _at_once(make: Callable[[], Batch]) -> Future[Batch]:
    done: Future[Batch] = Future()
    done.set_result(make())
    return done
