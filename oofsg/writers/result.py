"""The protocols that the writers of files expect of a result, used only in type annotations.

A run's `RunView` fulfils them, and so does `HierarchyView`, for the result of `oofsg compress`.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, Protocol

from oofsg.base.graph import Edge
from oofsg.kinds.kind import Kind
from oofsg.matching.graph_lists import Lists
from oofsg.results.batches import PatternBatch

Spell = Callable[[list[str]], Sequence[str | bytes]]
"""What stands for each of these graphs' names in a list. It is never empty."""


class Row(Protocol):
    """One pattern. `oofsg.Pattern` says what each member means."""

    id: int
    support: int
    vertex_labels: tuple[str, ...]
    edges: tuple[Edge, ...]

    def graph_ids(self) -> Iterator[str]: ...


class Result(Protocol):
    """`RunView` says what each member means."""

    finished: bool
    directed: bool
    kind: Kind
    molecules: bool
    measured: bool
    covers: bool
    scored: bool
    random_networks: int
    threads: int
    classes: dict[str, int]
    settings: dict[str, object]

    def __iter__(self) -> Iterator[Row]: ...
    def text(self) -> Iterator[bytes]: ...
    def batches(self) -> Iterator[PatternBatch]: ...
    def graph_lists(self, spell: Spell, separator: bytes) -> Callable[[range], Iterator[Lists]]: ...
    def options_of_imports(self) -> Sequence[Mapping[str, Any]]: ...
    def longest_graph_list(self) -> tuple[int, int]: ...
    def set_aside(self, size: int, purpose: str) -> None: ...
