"""Gathers the items that the readers yield into batches, the units in which an import is stored.

Where a batch ends must not depend on the threads or the memory, because an import resumes by
skipping the number of batches that it has stored. Batches may be parsed in parallel, but are
yielded in the order of the input.
"""

from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import replace

from oofsg import _kernel
from oofsg.base.errands import Errand
from oofsg.base.errors import InputError
from oofsg.base.graph import Batch, Graph, PackedGraph, Traits, columns_of
from oofsg.base.quick_dataclass import dataclass
from oofsg.readers.core import assembly
from oofsg.readers.core.amending import Amendment, stop_at, without_labels
from oofsg.readers.core.plugin import Invalid, Item, PendingBatch, ReadState, quoted

# Vertices, edges and graphs in a batch. A thread holds such a shard in about 13 MB, which the least
# budget allows, and a pass over it is long enough to hide the cost of a task.
SHARD_ROWS = 250_000
BYTES_PER_ROW = 8  # of t/v/e text; other formats may hold twice that in labels and ids
_ROWS_PER_POINT = 8  # A run joins each point to those near it, so a shard holds fewer of them.

_NOT_TEXT = "a label, id or name is not valid Unicode text, or an edge is not (from, to, label)"


@dataclass(frozen=True)
class _Step:
    """A batch that is made or still to be made, and what was noticed before it."""

    work: Batch | PendingBatch
    skipped: tuple[str, ...]
    notes: tuple[tuple[str, int], ...]
    amendment: Amendment | None  # for a batch still to be made; graphs are amended as they come


def batches(items: Iterable[Item], context: ReadState, skip: int) -> Iterator[Batch]:
    """Yield the batches after the first `skip`, in order, with a bounded number under way."""
    running: deque[tuple[_Step, Batch | Errand[Batch]]] = deque()
    steps = enumerate(_Gatherer(context).steps(items))
    while True:
        try:
            index, step = next(steps)
        except StopIteration:
            break
        except InputError:
            while running:  # an earlier fault comes first
                yield _complete(*running.popleft(), context)
            raise
        if index < skip:
            # Reading ahead may have noticed what concerns a later batch.
            context.notes.update({text: 0 for text, count in step.notes if not count})
            continue
        while running and not _has_room([step, *(other for other, _ in running)], context):
            yield _complete(*running.popleft(), context)
        running.append(
            (step, step.work.start() if isinstance(step.work, PendingBatch) else step.work)
        )
        while running and (isinstance(first := running[0][1], Batch) or first.done()):
            yield _complete(*running.popleft(), context)
    while running:
        yield _complete(*running.popleft(), context)


def _has_room(steps: list[_Step], context: ReadState) -> bool:
    memory = sum(step.work.memory for step in steps if isinstance(step.work, PendingBatch))
    limits = context.limits
    width = limits.errands.width if context.is_on_errands and limits.errands else limits.threads
    return len(steps) <= width + 1 and memory <= limits.memory // 2


def _complete(step: _Step, result: Batch | Errand[Batch], context: ReadState) -> Batch:
    batch = result if isinstance(result, Batch) else result.result()
    if step.amendment:
        batch = step.amendment.batch(batch)
    if batch.skipped and not context.options.skip_invalid:
        raise stop_at(batch.skipped[0])
    if context.options.ignore_labels:
        batch = without_labels(batch, context.options)
    return replace(batch, skipped=step.skipped + batch.skipped, notes=step.notes + batch.notes)


class _Gatherer:
    def __init__(self, context: ReadState) -> None:
        self.context = context
        self.graphs = _kernel.Packer()
        self.traits = Traits()  # of the graphs gathered
        self.skipped: list[str] = []
        self.rows = 0

    def steps(self, items: Iterable[Item]) -> Iterator[_Step]:
        traits = Traits()
        for item in self.with_blocks(items):
            if isinstance(item, Traits):
                traits = replace(item, molecules=False) if self.context.ids_as_labels else item
                continue
            if isinstance(item, Graph) and (amendment := self.amendment()):
                item = amendment.graph(item)
            if isinstance(item, PendingBatch) or (
                isinstance(item, Graph) and traits != self.traits
            ):
                yield from self.flush()
            if isinstance(item, PendingBatch):
                self.context.position += item.graphs
                yield self.step(item)
                continue
            if isinstance(item, Graph):
                self.traits = traits
                self.add(item)
            else:
                self.reject(item)
            self.context.position += 1
            if self.rows >= SHARD_ROWS:
                yield self.step(self.packed())
        if self.rows or self.context.notes:
            yield self.step(self.packed())

    def with_blocks(self, items: Iterable[Item]) -> Iterator[Item]:
        traits = Traits()
        for item in items:
            traits = item if isinstance(item, Traits) else traits
            if not (isinstance(item, Graph) and assembly.is_large(item)):
                yield item
            elif item.places:
                from oofsg.readers.core.points import too_many_points

                yield too_many_points(self.context.place, item.name)
            else:
                yield from assembly.in_blocks(item, traits, self.context)

    def amendment(self) -> Amendment | None:
        context = self.context
        return (
            Amendment.of(context) if context.ids_as_labels or context.options.class_from else None
        )

    def flush(self) -> Iterator[_Step]:
        if self.graphs:
            yield self.step(self.packed())

    def add(self, graph: Graph) -> None:
        name = graph.name or str(self.context.position)
        try:
            rows, letters = self.put(name, graph)
        except (_kernel.BadData, TypeError) as error:
            cause = _NOT_TEXT if isinstance(error, TypeError) else error
            self.reject(Invalid(self.context.place, f"in graph {quoted(name)}, {cause}"))
        else:
            self.rows += max((1 + rows) * self.context.slowness, letters // (2 * BYTES_PER_ROW))

    def put(self, name: str, graph: Graph) -> tuple[int, int]:
        """Returns the graph's vertices and edges, and its bytes of text."""
        title = name, graph.graph_class or ""
        if isinstance(graph, PackedGraph):
            rows = graph.shard.vertex_total + graph.shard.edge_total
            return rows, self.graphs.add_packed(*title, graph.shard)
        parts = title[0], title[1], graph.vertex_ids, graph.vertex_labels, graph.edges
        if graph.places:
            letters = self.graphs.add(*parts, *columns_of(graph.places))
            return _ROWS_PER_POINT * len(graph.places), letters
        letters = self.graphs.add(*parts)
        return len(graph.vertex_labels) + len(graph.edges), letters

    def reject(self, invalid: Invalid) -> None:
        fault = f"{invalid.place}: {invalid.cause}"
        if not self.context.options.skip_invalid:
            raise stop_at(fault)
        self.skipped.append(fault)
        self.rows += 1 + len(fault) // BYTES_PER_ROW

    def packed(self) -> Batch:
        graphs, self.graphs = self.graphs, _kernel.Packer()
        return Batch(graphs.finish(), len(graphs), self.traits)

    def step(self, work: Batch | PendingBatch) -> _Step:
        amendment = self.amendment() if isinstance(work, PendingBatch) else None
        step = _Step(work, tuple(self.skipped), tuple(self.context.notes.items()), amendment)
        self.skipped.clear()
        self.context.notes.clear()
        self.rows = 0
        return step
