"""Reads a run's patterns back from the store, a block at a time."""

import bisect
from array import array
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from oofsg import _kernel
from oofsg._errors import StoreError
from oofsg.engine import blocks
from oofsg.engine.budget import Budget
from oofsg.engine.census import stored_census
from oofsg.engine.classes import ClassTest
from oofsg.engine.collection import Collection
from oofsg.engine.scope import Scope, Search
from oofsg.engine.settings import Settings
from oofsg_storage.database import Database
from oofsg_storage.schema import RunRecord, Span

if TYPE_CHECKING:
    from oofsg.engine.lookup import Lookup

_LINES_AT_ONCE = 40_000


@dataclass(frozen=True)
class BlockRef:
    edges: int
    span: Span
    first_id: int
    reported: int


class Results:
    """A run as it stood when this was made."""

    def __init__(self, reader: Callable[[], Database], run_id: int, budget: Budget) -> None:
        self._reader = reader
        self.id = run_id
        self.budget = budget
        record = self._record()
        self.settings = Settings(**record.settings)
        self.finished: bool = record.finished
        self.collection = Collection.of(reader(), record.imports)
        levels = [level for level in record.levels.values() if level.finished]
        self.levels = [blocks.summary(level) for level in levels]
        self.refs: dict[int, list[BlockRef]] = {}  # by edges
        self.size = 0
        for level in levels:
            refs = self.refs[level.edges] = []
            for span, block in level.blocks.items():
                refs.append(BlockRef(level.edges, span, self.size, block.reported))
                self.size += block.reported
        # Patterns that a filter by class removed were tested too.
        filtered = self.settings.max_p is not None or self.settings.max_complement is not None
        self._tested = record.tested if filtered and record.tested is not None else self.size
        self._reported = [ref for refs in self.refs.values() for ref in refs if ref.reported]
        self._anchors: dict[int, tuple[BlockRef, array[int]]] = {}  # the last of each level
        self._last_found: BlockView | None = None

    def _record(self) -> RunRecord:
        database = self._reader()
        record: RunRecord | None = database.catalog.runs.get(self.id)
        if record is None:
            raise StoreError(
                f"{database.path} has no run {self.id}. `oofsg status` lists its runs."
            )
        return record

    def read_options(self) -> dict[str, Any]:
        """Those given for the last import that the run covers."""
        imports = list(self._reader().catalog.imports.values())
        return dict(imports[self.collection.imports - 1].options["read"])

    @cached_property
    def search(self) -> Search:
        """Over all graphs, whatever the run's own search was limited to."""
        return Search(Scope(self.settings.mode), stored_census(self._record()))

    @cached_property
    def class_test(self) -> ClassTest | None:
        if not self.collection.classes:
            return None
        return ClassTest(self.collection, self.settings.focus, self._tested)

    @cached_property
    def lookup(self) -> "Lookup":
        from oofsg.engine.lookup import Lookup

        return Lookup(self)

    def view(self, ref: BlockRef) -> "BlockView":
        level = self._record().levels.get(ref.edges)
        block = level.blocks.get(ref.span) if level else None
        if block is None or block.reported != ref.reported:
            raise StoreError(f"Run {self.id} has gone on since it was opened. Open it again.")
        patterns = blocks.load(block, self.search.alphabet)
        overall = b"" if block.supports is None else block.supports.read()
        view = BlockView(self, ref, patterns, blocks.mask_of(block), overall)
        self._reader().trim()
        return view

    def views(self) -> Iterator["BlockView"]:
        """The blocks that hold a reported pattern, in order."""
        return map(self.view, self._reported)

    def holding(self, ids: list[int] | None) -> Iterator[tuple["BlockView", Sequence[int]]]:
        """The blocks that hold some of these sorted ids, or any, and the ids that each holds."""
        every: Sequence[int] = range(self.size) if ids is None else ids
        for ref in self._reported:
            first = bisect.bisect_left(every, ref.first_id)
            if held := every[first : bisect.bisect_left(every, ref.first_id + ref.reported)]:
                yield self.view(ref), held

    def find(self, number: int) -> tuple["BlockView", int]:
        """The block of the pattern with this id, and its index there."""
        place = bisect.bisect_right(self._reported, number, key=lambda ref: ref.first_id) - 1
        view, ref = self._last_found, self._reported[place]
        if view is None or view.ref != ref:
            view = self._last_found = self.view(ref)
        return view, view.indexes[number - ref.first_id]

    def text(self) -> Iterator[bytes]:
        for view in self.views():
            stride, number = _LINES_AT_ONCE // (2 * view.ref.edges + 3) + 1, view.ref.first_id
            for first in range(0, len(view.patterns), stride):
                last = min(first + stride, len(view.patterns))
                yield view.patterns.text(first, last, view.mask, number, view.overall)
                number += view.mask.count(1, first, last) if view.mask else last - first

    def parent_anchors(self, ref: BlockRef) -> "array[int] | None":
        """For the block that `ref` grew from: the id of each pattern, or else of its nearest
        reported ancestor, or else -1."""
        chain: list[BlockRef] = []
        anchors = None
        while ref.edges > self.settings.min_edges:
            ref = self.refs[ref.edges - 1][ref.span[0]]
            if (known := self._anchors.get(ref.edges)) and known[0] == ref:
                anchors = known[1]
                break
            chain.append(ref)
        for ref in reversed(chain):
            view = self.view(ref)
            anchors = array("q", [anchors[at] if anchors else -1 for at in view.parents])
            for number, index in enumerate(view.indexes, ref.first_id):
                anchors[index] = number
            self._anchors[ref.edges] = ref, anchors
        return anchors


@dataclass(eq=False)
class BlockView:
    """A loaded block of patterns."""

    results: Results
    ref: BlockRef
    patterns: _kernel.Patterns
    mask: bytes
    stored_overall: bytes

    @cached_property
    def overall(self) -> bytes:
        """Supports over all graphs, if the search counted in one class. A run stores them last."""
        if self.stored_overall or self.results.settings.focus is None:
            return self.stored_overall
        return self.results.lookup.overall_supports(self.patterns, self.mask)

    @cached_property
    def indexes(self) -> list[int]:
        """Of the reported patterns."""
        return list(blocks.reported(len(self.patterns), self.mask))

    @cached_property
    def supports(self) -> list[int]:
        return array("Q", self.overall).tolist() or self.patterns.supports()

    @cached_property
    def parents(self) -> list[int]:
        return self.patterns.parents()

    @cached_property
    def _parent_anchors(self) -> "array[int] | None":
        return self.results.parent_anchors(self.ref)

    def id_at(self, index: int) -> int:
        """Of the first reported pattern from this index on."""
        return self.ref.first_id + (self.mask.count(1, 0, index) if self.mask else index)

    def parent_id(self, index: int) -> int | None:
        number = self._parent_anchors[self.parents[index]] if self._parent_anchors else -1
        return None if number < 0 else number
