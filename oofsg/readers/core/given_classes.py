"""The classes that a Python caller passes as `classes=`, when that is not a path.

A mapping gives each graph its class by name, and a sequence does so in the order of the graphs.
"""

from collections.abc import Iterable, Iterator, Mapping, Set
from dataclasses import replace
from itertools import islice
from typing import Any

from oofsg import _kernel
from oofsg.base.errors import InputError, UsageError
from oofsg.base.graph import Batch
from oofsg.base.units import plural
from oofsg.readers.core.limits import MAX_LABEL, is_label


class GivenClasses:
    """The value of `classes=` when it is not a path. An empty text stands for no class."""

    def __init__(self, classes: Any) -> None:
        if not isinstance(classes, Iterable) or isinstance(classes, bytes | Set):
            raise UsageError(
                f"classes takes a path, a mapping or a sequence, not {type(classes).__name__}"
            )
        if getattr(classes, "ndim", 1) != 1:
            raise UsageError("classes takes one class for each graph, not a table of them")
        index: Any = getattr(classes, "index", None)  # of a pandas Series
        self.names: list[str] | None = None
        if getattr(index, "inferred_type", None) == "string":  # It may hold a name twice.
            self.names = list(map(str, index))
        elif isinstance(classes, Mapping):
            self.names, classes = list(map(str, classes)), classes.values()
        self.classes = list(map(_text, classes))
        # Numbers in an index may be the graphs' names, or be left over from shuffling a frame.
        numbers = index if self.names is None and hasattr(index, "inferred_type") else ()
        self._by_index = dict(zip(map(str, numbers), self.classes, strict=False))

    def entries(self) -> Iterator[tuple[int, str, str]]:
        """As the rows of a table: the place, the name and the class."""
        rows = enumerate(zip(self.names or (), self.classes, strict=True), 1)
        return ((place, name, category) for place, (name, category) in rows if category)

    def in_order(self, batches: Iterable[Batch]) -> Iterator[Batch]:
        all_indexed, differ = bool(self._by_index), False
        for batch in in_order(batches, iter(self.classes), "classes", "Give one for each graph."):
            if all_indexed:
                shard = _kernel.Shard(batch.shard)
                by_name = list(map(self._by_index.get, shard.names()))
                all_indexed, differ = None not in by_name, differ or by_name != shard.classes()
            yield batch
        if all_indexed and differ:
            raise InputError(
                "The index of classes holds the graphs' names, but in another order. "
                "Give classes.to_dict() to match by name, or classes.tolist() to go by order."
            )


def in_order(
    batches: Iterable[Batch], classes: Iterator[str], source: str, way_out: str
) -> Iterator[Batch]:
    """Give each graph the next class. `source` is where they come from, for messages."""
    graphs = taken = 0
    for batch in batches:
        if batch.skipped:
            raise InputError(
                f"{batch.skipped[0]}. Skipping a graph would shift a sequence of classes; "
                "give them as a mapping from names, or a table of names and classes."
            )
        own = list(islice(classes, batch.graphs))
        graphs, taken = graphs + batch.graphs, taken + len(own)
        if graphs == taken:
            yield replace(batch, shard=_kernel.with_classes(_kernel.Shard(batch.shard), own))
    if graphs != (items := taken + sum(1 for _ in classes)):
        raise InputError(
            f"The input has {plural(graphs, 'graph')}, but {source} has "
            f"{plural(items, 'item')}. {way_out}"
        )


def text_of(value: object) -> str:
    """Empty for the marks that Python, NumPy and pandas have for a missing value."""
    text = str(value)
    return "" if not isinstance(value, str) and text in ("None", "nan", "<NA>") else text


def _text(value: object) -> str:
    if is_label(text := text_of(value)):
        return text
    raise InputError(f"The class {text[:40]!a} is not plain text of up to {MAX_LABEL:,} bytes.")
