"""What a reader is given, and what it yields.

A format is a module with a `Format` in it, and one line in `../registry.py`. Its `read` is a
generator of items, which `batching.py` turns into batches:

    Traits        holds for the graphs that follow from this input; the default is `Traits()`
    Graph         is checked and packed; one named "" is named by `ReadState.position`
    Invalid       is a broken graph: it stops the import, unless --skip-invalid is given
    PendingBatch  is parsed in parallel, and not at all when an import resumes

A graph that may be too large for memory goes through `assembly.Assembler`, which makes the items.
Whatever makes the rest of an input unreadable is raised as an `InputError`.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from dataclasses import field
from typing import Any, Generic, TypeVar

from oofsg.base.errands import Errand
from oofsg.base.errors import UsageError
from oofsg.base.graph import Batch, Graph, Traits
from oofsg.base.options import flag_of
from oofsg.base.quick_dataclass import dataclass
from oofsg.readers.core.options import COMMON_OPTIONS, ReadLimits, ReadOptions

Source = TypeVar("Source")
Resource = TypeVar("Resource")

MIXED = "directed and undirected edges are mixed; --undirected or --directed takes all alike"
_MOST_DOUBTS = 3


@dataclass(frozen=True)
class Invalid:
    place: str  # "file:line"
    cause: str


@dataclass(frozen=True)
class PendingBatch:
    """One batch, to be made in the background. It lists its broken graphs in `Batch.skipped`."""

    graphs: int  # how many it covers, broken ones too
    memory: int  # bytes that it needs until its batch is taken
    start: Callable[[], Errand[Batch]]


Item = Traits | Graph | Invalid | PendingBatch


@dataclass
class ReadState:
    """The state of one call of `reading.read`."""

    options: ReadOptions
    limits: ReadLimits
    several: bool = False  # whether there are several sources
    direction_chosen: bool = False  # the user gave --directed, --undirected or --linear
    ids_as_labels: bool = False  # --vertex-label id, for a format that leaves it to `batching`
    path_class: str | None = None  # what --class-from makes of the path being read
    is_query: bool = False  # the labels of a query are those that it writes, never its ids
    slowness: int = 1  # that of the format being read
    is_on_errands: bool = False  # its batches are made by `limits.errands`
    position: int = 0  # of the next graph to be yielded, among those of the store and the input
    place: str = ""  # the input being read, for messages; a reader may add ":line"
    applied: set[str] = field(default_factory=set)  # the options that the formats so far take
    titles: dict[str, None] = field(default_factory=dict)  # of the formats so far, in their order
    has_typed_labels: bool = False  # one of those formats is `typed`
    measured: bool = False  # the classes are numbers, read for --value-column
    doubts: dict[str, None] = field(default_factory=dict)  # about the source being read
    notes: Counter[str] = field(default_factory=Counter)
    cleanup: ExitStack = field(default_factory=ExitStack)  # closed after the last batch
    final_checks: list[Callable[[], None]] = field(default_factory=list)  # run after all inputs
    _shared: dict[object, Any] = field(default_factory=dict)

    def note(self, text: str, count: int = 0) -> None:
        """Warn the user, as f"{count} {text}" with the counts summed, or as the text alone."""
        self.notes[text] += count

    def doubt(self, text: str) -> None:
        """Warn of what may be the cause of a later error, which then repeats the text."""
        self.note(text)
        if len(self.doubts) < _MOST_DOUBTS:
            self.doubts[text] = None

    def doubt_direction(self, edges_were: str) -> None:
        """Warn of a direction that was not kept, unless the user has chosen."""
        if not self.direction_chosen:
            self.note(
                f"{edges_were} read as undirected. --directed keeps the direction of each; "
                "--undirected silences this."
            )

    def shared(self, make: Callable[["ReadState"], Resource]) -> Resource:
        """Call `make` once for all inputs, as for a pool of workers."""
        if make not in self._shared:
            self._shared[make] = make(self)
        resource: Resource = self._shared[make]
        return resource


@dataclass(frozen=True)
class Format(Generic[Source]):
    """A reader of an `InputFile`, a `Folder`, a Python object or a URI."""

    title: str  # as messages name it: "GraphML"
    recognises: Callable[[Source], bool]  # cheap, and with no heavy import
    read: Callable[[Source, ReadState], Iterator[Item]]
    options: tuple[str, ...] = ()  # the fields of `ReadOptions` it takes besides the common ones
    slowness: int = 1  # divides the rows of a batch, so that one comes every second or two
    typed: bool = False  # people type such files, so labels that differ in case are in doubt


def check_options(found: Format[Any], options: ReadOptions, place: str) -> None:
    """Refuse an option that this format would ignore."""
    for name in options.given():
        if name == "vertex_label" and options.labels_are_ids:
            continue
        if name not in COMMON_OPTIONS and name not in found.options:
            raise UsageError(
                f"{place}: {flag_of(name)} does not apply to {found.title}. Leave it out."
            )


def quoted(value: object) -> str:
    """The start of a user's text, in quotes and on one line, for a message."""
    text = str(value)
    return f'"{printable(text[:60])}"' + ("..." if len(text) > 60 else "")


def printable(text: str) -> str:
    """A text, such as a path, as valid Unicode on one line."""
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)
