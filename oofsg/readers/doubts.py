"""Warnings about labels and classes that were read as written, but are probably not as meant.

Examples are labels that are nearly all unique or real numbers, and classes that differ only in
case. The graphs are never changed.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace

from oofsg import _kernel
from oofsg.base.graph import Batch
from oofsg.readers.core.options import ReadOptions
from oofsg.readers.core.plugin import ReadState, quoted
from oofsg.readers.core.spelling import SPREADSHEET_ERRORS, folded

_REAL = re.compile(r"[-+]?(\d+\.\d*|\.\d+|\d+(?=[eE][-+]\d))([eE][-+]?\d+)?")
_NEARLY_ALL = 0.9
_FEWEST = 6  # among fewer vertices or edges, labels may all differ by chance
_FEWEST_ALONE = 20  # the same for a single graph, which is often a small query
_FEW_VALUES = 10  # up to so many real numbers, such as bond orders, are categories
_MOST_CLASSES = 10_000  # more are measurements or names, and are not remembered
_MOST_PAIRS = 5  # of near duplicates that are named

_Uses = tuple[int, Iterable[int]]  # how many vertices or edges there are, and the label of each


def with_doubts(
    batches: Iterable[Batch], options: ReadOptions, context: ReadState, *, whole: bool
) -> Iterator[Batch]:
    """Later batches than the first are opened only if they have classes or typed labels."""
    first, spellings = True, _Spellings("classes")
    of_labels = _Spellings("vertex labels"), _Spellings("edge labels")
    has_classes = any((options.classes, options.class_column, options.class_from))
    for batch in batches:
        is_typed = context.has_typed_labels and not batch.traits.molecules
        if batch.graphs and (first or has_classes or is_typed):
            shard = _kernel.Shard(batch.shard)
            classes = dict.fromkeys(filter(None, shard.classes()))
            found = [] if context.measured else list(spellings.doubts(classes))
            if first and whole and not batch.traits.molecules:
                found += _label_doubts(*_labels_in(batch, shard), len(shard))
            if is_typed:
                labels, *uses = _labels_in(batch, shard)
                for known, (_, numbers) in zip(of_labels, uses, strict=True):
                    used = [labels[number] for number in sorted(set(numbers))]
                    found += known.doubts(used)
                    found += (
                        f"{quoted(error)}, a spreadsheet's error, is one of the {known.things}."
                        for error in sorted(SPREADSHEET_ERRORS.intersection(used))
                    )
            first, has_classes = False, has_classes or bool(classes)
            batch = replace(batch, notes=batch.notes + tuple((text, 0) for text in found))
        yield batch


class _Spellings:
    def __init__(self, things: str) -> None:
        self.things = things
        self.first: dict[str, str] = {}  # spelling of each, by its folded form
        self.reported: set[str] = set()

    def doubts(self, names: Iterable[str]) -> Iterator[str]:
        for name in names:
            if len(self.first) >= _MOST_CLASSES or len(self.reported) >= _MOST_PAIRS:
                return
            other = self.first.setdefault(folded(name[:200]), name[:200])
            if other != name[:200] and name not in self.reported:
                self.reported.add(name)
                yield (
                    f"{quoted(other)} and {quoted(name)} were read as two {self.things}. "
                    "If they are one, spell them alike."
                )


def _labels_in(batch: Batch, shard: _kernel.Shard) -> tuple[list[str], _Uses, _Uses]:
    """The labels, and their uses by vertices and by edges."""
    if batch.block:
        labels, of_vertices, _, _, of_edges = _kernel.block_columns(
            _kernel.VertexBlock(batch.block)
        )
        vertices, edges = memoryview(of_vertices).cast("I"), memoryview(of_edges).cast("I")
        return labels, (len(vertices), vertices), (len(edges), edges)
    labels, columns = _kernel.shard_columns(shard)
    vertices = memoryview(columns["vertex_labels"]).cast("I")
    of_triple = memoryview(columns["triples"]).cast("I")[1::3]
    by_triple = map(of_triple.__getitem__, memoryview(columns["edge_triples"]).cast("I"))
    return labels, (shard.vertex_total, vertices), (shard.edge_total, by_triple)


def _label_doubts(labels: list[str], vertices: _Uses, edges: _Uses, graphs: int) -> Iterator[str]:
    real = {number for number, label in enumerate(labels) if _REAL.fullmatch(label)}
    for kind, (total, uses) in ("vertex", vertices), ("edge", edges):
        if total < _FEWEST or (not real and len(labels) < _NEARLY_ALL * total):
            continue
        counts = Counter(uses)
        values = sorted(real & counts.keys())
        varied = len(values) > min(_FEW_VALUES, total // 2)
        unique = [number for number, count in counts.items() if count == 1]
        if varied and sum(map(counts.__getitem__, values)) >= _NEARLY_ALL * total:
            what = f"is a real number, such as {quoted(labels[values[0]])}"
            other = "Round them"
        elif len(unique) >= _NEARLY_ALL * total and (graphs > 1 or total >= _FEWEST_ALONE):
            what = f"is unique, such as {quoted(labels[unique[0]])}"
            other = "Use categories, not names"
        else:
            continue
        yield (
            f"Nearly every {kind} label {what}. Labels match only if they are equal, so few "
            f"patterns can be frequent. {other}, choose others with --{kind}-label (in t/v/e "
            f"text and DOT, --label-words first), or mine without them: --ignore-labels {kind}."
        )
