"""`RunView` and `PatternView` are the read-only interface through which results are used.

The writers and the report use them directly, and the public `Run` and `Pattern` wrap them. Anything
that needs the graphs, such as a p-value, is computed only when it is asked for.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import groupby, islice
from operator import itemgetter
from typing import TYPE_CHECKING, Any, TypeVar

from oofsg import _kernel
from oofsg.base.code_text import code_text
from oofsg.base.graph import MISSING_LABEL, Graph
from oofsg.engine.query import canonical_key
from oofsg.results import wording
from oofsg.results.block import LoadedBlock
from oofsg.results.classes import ClassTest, Odds
from oofsg.results.findings.finding import Finding
from oofsg.results.stored_run import StoredRun

if TYPE_CHECKING:
    from oofsg.results.batches import PatternBatch
    from oofsg.results.chance import Chance
    from oofsg.results.examples import Example
    from oofsg.results.leading import Leading
    from oofsg.results.lookup import SpelledLists

_EMBEDDINGS_LOOKED_AT = 1000

Row = TypeVar("Row")


class PatternView:
    """`oofsg.Pattern` says what each member means."""

    def __init__(self, run: StoredRun, block: LoadedBlock, index: int, number: int) -> None:
        self.run = run
        self._block = block
        self._index = index
        labels, edges = block.patterns.describe(index)
        self.id = number
        self.support = block.supports[index]
        self.vertex_labels = tuple(labels)
        self.edges = tuple(edges)
        self.directed = run.settings.directed
        self.linear = run.settings.linear
        self.rings = run.settings.rings

    @classmethod
    def by_id(cls, run: StoredRun, number: int) -> "PatternView":
        return cls(run, *run.find(number), number)

    @property
    def code(self) -> str:
        return code_text(self.vertex_labels, self.edges)

    @property
    def key(self) -> str:
        return canonical_key(self.vertex_labels, self.edges, self.run.settings)

    @property
    def parent_id(self) -> int | None:
        return self.run.parent_ids(self._block)[self._index]

    @cached_property
    def mean_distances(self) -> tuple[float, ...] | None:
        if not self.run.collection.points:
            return None
        block = self._block
        return self.run.distances.of_one(
            block.patterns, block.indexes, self.id - block.ref.first_id
        )

    @property
    def class_supports(self) -> dict[str, int]:
        classes = self.run.collection.classes
        return dict(zip(classes, self._tested_row, strict=False)) if classes else {}

    @property
    def chance(self) -> "Chance | None":
        """How its support compares with random networks, if the run has any."""
        return self._block.chances.get(self._index)

    @property
    def p_value(self) -> float | None:
        if self.chance:
            return self.chance.p_value
        test = self.run.test
        return None if test is None else test.p_value(self._tested_row)

    @property
    def p_adjusted(self) -> float | None:
        test = self.run.test
        return None if test is None else test.p_adjusted(self._tested_row)

    @cached_property
    def odds(self) -> Odds | None:
        test = self.run.test
        return test.odds(self._tested_row) if isinstance(test, ClassTest) else None

    @cached_property
    def means(self) -> tuple[float | None, float | None]:
        """Of the values of the graphs with the pattern, and of those without it."""
        test = self.run.test
        if test is None or isinstance(test, ClassTest):
            return None, None
        return test.means(self._tested_row)

    @property
    def cover(self) -> tuple[int, int] | tuple[None, None]:
        """Its turn under --cover, from 1, and how many graphs it adds."""
        return self.run.cover.get((self._block.ref, self._index), (None, None))

    @property
    def score(self) -> float | None:
        if self.run.settings.has_scores:
            return self.run.score_of(self._block, self._index)
        return None if self.run.test is None else self.run.test.score(self._tested_row)

    @property
    def finding(self) -> tuple[int, Finding] | tuple[None, None]:
        """Its turn under --distinct, from 1, and what was known of it then."""
        return self.run.findings.get((self._block.ref, self._index), (None, None))

    def contrast(self, finding: Finding) -> wording.Contrast:
        return wording.contrast(
            finding, self.run.collection.classes, self.class_supports, self.means
        )

    @cached_property
    def _tested_row(self) -> Sequence[Any]:
        return self.run.lookup.tested_row(self.id, self.run.blocks_from)

    def graph_ids(self) -> Iterator[str]:
        self.run.settings.support_measure.require_graph_lists("--where")
        return self.run.lookup.graph_ids(self.id, self.run.blocks_from)

    def occurrences(self) -> Iterator[tuple[str, int]]:
        return self.run.lookup.occurrences(self.id, self.run.blocks_from)

    def embeddings(self, limit: int | None = None) -> Iterator[tuple[str, tuple[str, ...]]]:
        run = self.run
        in_graphs = run.settings.support_measure.match_rows != "images"
        finder = run.lookup.embedder if in_graphs else run.image_finder
        return self._keeping_store(finder.embeddings(self._block.patterns, self._index, limit))

    def images(self) -> Iterator[tuple[int, str, str]]:
        return self._keeping_store(self.run.image_finder.images(self._block.patterns, self._index))

    def _keeping_store(self, rows: Iterator[Row]) -> Iterator[Row]:
        """Refer to the run while rows are read, as a temporary store goes once nothing does."""
        yield from rows

    def some_places(self, most: int) -> list[tuple[str, tuple[str, ...]]]:
        """Embeddings to show, which are different occurrences."""
        if self.run.collection.points:  # one from each of the first graphs
            by_graph = groupby(self.embeddings(_EMBEDDINGS_LOOKED_AT), itemgetter(0))
            return [next(group) for _, group in islice(by_graph, most)]
        found = self.run.image_finder.embeddings(
            self._block.patterns, self._index, 4 * most, apart=True
        )
        distinct = {(graph, frozenset(vertices)): (graph, vertices) for graph, vertices in found}
        return list(distinct.values())[:most]


class RunView:
    """`oofsg.Run` says what each attribute means."""

    def __init__(self, run: StoredRun) -> None:
        self._run = run
        self.id = run.id
        self.exported_id = run.collection.exported_id(run.store_id)
        self.settings = dict(run.shown_settings)
        self.min_support = run.min_support
        self.directed = run.settings.directed
        self.linear = run.settings.linear
        self.kind = run.settings.kind
        self.graph_count = run.collection.graphs
        self.measure = run.settings.support_measure
        self.population = self.measure.population(run.collection)
        self.molecules = run.collection.molecules
        self.classes = dict(run.collection.classes)
        self.measured = run.collection.measured
        self.covers = run.settings.cover is not None and run.finished
        self.scored = run.settings.has_scores and run.finished
        self.random_networks = run.random_networks
        self.cautions = run.cautions
        self.sources = run.sources
        self.levels = run.levels
        self.finished = run.finished
        self.threads = run.budget.threads

    def __len__(self) -> int:
        return self._run.size

    def __iter__(self) -> Iterator[PatternView]:
        for block in self._run.blocks():
            for number, index in enumerate(block.indexes, block.ref.first_id):
                yield PatternView(self._run, block, index, number)

    def __getitem__(self, number: int) -> PatternView:
        return PatternView.by_id(self._run, number)

    @cached_property
    def has_huge_supports(self) -> bool:
        """Whether a support is too large for a signed 64-bit integer."""
        blocks = () if self.measure.falls_with_size else self._run.blocks()
        return any(block.supports[at] >= 2**63 for block in blocks for at in block.indexes)

    def text(self) -> Iterator[bytes]:
        """All patterns as t/v/e text, in pieces that hold whole patterns."""
        return self._run.text()

    def batches(self) -> "Iterator[PatternBatch]":
        """All patterns by columns."""
        from oofsg.results.batches import batches

        return batches(self._run)

    def graph_lists(
        self, spell: Callable[[list[str]], Sequence[str | bytes]], separator: bytes
    ) -> "SpelledLists":
        """Call it with consecutive ranges of ids. `spell` gives what stands for each name."""
        from oofsg.results.lookup import SpelledLists

        self.measure.require_graph_lists("--where")
        _ = self._run.test  # first, as the matcher shares out the memory that is left
        return SpelledLists(self._run.matcher, spell, separator, self._run.blocks_from)

    def options_of_imports(self) -> list[dict[str, Any]]:
        return self._run.options_of_imports()

    def graphs(self) -> Iterator[Graph]:
        return iter(self._run.collection)

    def labels(self) -> Iterator[str]:
        """The labels of the graphs' vertices and edges, with repeats."""
        for piece in self._run.collection.pieces:
            yield from _kernel.labels_in(piece.load())

    def drawn_labels(self, vertex_labels: Sequence[str]) -> tuple[str, ...]:
        """They are blank if no vertex of the graphs has a label. Otherwise "0" is a label too."""
        return tuple(vertex_labels) if self._has_vertex_labels else ("",) * len(vertex_labels)

    @cached_property
    def _has_vertex_labels(self) -> bool:
        blocks = (piece.vertex_block() for piece in self._run.collection.pieces)
        return any(len(block.labelled(MISSING_LABEL, False)) < len(block) for block in blocks)

    def other_labels_on_cycles(self, usual: Sequence[str]) -> list[str]:
        """The edge labels, apart from the usual ones, that lie on a cycle of some graph."""
        shards = (shard.load() for shard in self._run.collection.shards)
        return sorted({each for s in shards for each in _kernel.other_labels_on_cycles(s, usual)})

    def longest_graph_list(self) -> tuple[int, int]:
        """At most how many graphs hold one pattern, and how many bytes their ids have."""
        supports = (max(map(b.supports.__getitem__, b.indexes)) for b in self._run.blocks())
        most, letters, longest = max(supports, default=0), 0, 0
        for shard in self._run.collection.shards:
            sizes = [len(name.encode()) for name in shard.load().names()]
            letters, longest = letters + sum(sizes), max(longest, *sizes)
        return most, min(letters, most * longest)

    def set_aside(self, size: int, purpose: str) -> None:
        """Keep this much of the memory budget from matching, for the caller's own use."""
        self._run.set_aside(size, purpose)

    def release_memory(self) -> None:
        self._run.release_memory()

    def examples(
        self, ids: list[int], classes: Sequence[str], each: int
    ) -> "dict[int, list[Example]]":
        """For these sorted ids: a few graphs of each class, and where the pattern lies in them."""
        from oofsg.results.examples import examples

        return examples(self._run, ids, classes, each)

    def leading(self) -> "list[Leading]":
        """Its distinct findings. It has none without classes or values."""
        from oofsg.results.leading import leading

        return leading(self._run)

    def remarks_on_tests(self) -> list[str]:
        return list(filter(None, [wording.tests_made(self._run), wording.held_out(self._run)]))

    def occurrences_by_graph(self) -> Iterator[tuple[int, int]]:
        """Pairs of a graph's index in the store and a pattern's id."""
        from oofsg.results.by_graph import occurrences

        return occurrences(self._run)
