"""`Input`: the sources to read, together with the options that say how to read them.

An input yields its graphs in batches. If all its sources are files or folders it also has a
fingerprint, by which a store recognises the same input again without reading it.
"""

import dataclasses
import os
import warnings
from collections.abc import Callable, Generator, Mapping, Sequence
from dataclasses import field
from functools import cached_property
from typing import cast

from oofsg.base.errors import InputWarning, UsageError
from oofsg.base.graph import Batch
from oofsg.base.options import switch
from oofsg.base.quick_dataclass import dataclass
from oofsg.base.units import plain_real, plural
from oofsg.execution.budget import Budget
from oofsg.ingest import values
from oofsg.readers import reading
from oofsg.readers.core.given_classes import GivenClasses
from oofsg.readers.core.options import SIDE_FILE_OPTIONS, ReadLimits, ReadOptions
from oofsg.readers.core.whole_graphs import checked
from oofsg.shards.meaning import Meaning
from oofsg_storage.schema import ImportRecord


@dataclass(frozen=True)
class Input:
    """What to read, and what the user says about it."""

    sources: Sequence[object]
    options: ReadOptions
    directed: bool | None = None
    linear: bool = False
    run_has_direction: bool = False  # `mine` gives --directed and its like to the run instead
    # Reading adds the names of the options that its formats take.
    applied: set[str] = field(default_factory=set, init=False, compare=False)
    # It also adds the titles of those formats, in their order.
    read_as: dict[str, None] = field(default_factory=dict, init=False, compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "directed", switch("directed", self.directed, None))
        object.__setattr__(self, "linear", switch("linear", self.linear, False))
        if self.linear and self.directed is not None:
            raise UsageError("Give only one of --directed, --undirected and --linear.")
        values.check(self.options)
        if (threshold := self.options.threshold) is not None:
            object.__setattr__(self.options, "threshold", plain_real(threshold))

    def for_run(self, directed: bool | None, linear: bool, trees: str | None) -> "Input":
        chosen = linear or directed is not None or trees is not None
        return dataclasses.replace(self, run_has_direction=chosen)

    def names(self) -> list[str]:
        """Paths are kept; a URI is not, as it may hold a password."""
        return [
            os.path.abspath(source)
            if isinstance(source, str | os.PathLike) and os.path.exists(source)
            else "-"
            for source in self.sources
        ]

    def described(self) -> dict[str, object]:
        read = {
            name: os.path.abspath(str(value)) if name in SIDE_FILE_OPTIONS else value
            for name, value in self.options.given().items()
            if not isinstance(value, GivenClasses)  # they are in the shards
        }
        return {"read": read, "directed": self.directed, "linear": self.linear}

    def meaning(self, *, molecules: bool = False) -> Meaning:
        """As far as the input has been read. Only its graphs tell whether they are `molecules`."""
        return Meaning.derived(self.described(), molecules=molecules, applied=self.applied)

    def began(self, record: ImportRecord) -> bool:
        """Whether the record is of the same command, though the files may have changed since."""
        return (record.sources, record.options) == (self.names(), self.described())

    @classmethod
    def resumed(cls, record: ImportRecord) -> "Input | None":
        """The input of an unfinished import, if it is files and they are unchanged."""
        options = record.options
        source = cls(
            record.sources, ReadOptions(**options["read"]), options["directed"], options["linear"]
        )
        return source if record.fingerprint and source.fingerprint == record.fingerprint else None

    @cached_property
    def fingerprint(self) -> str | None:
        return reading.fingerprint(self.sources, self.options)

    @cached_property
    def stamps(self) -> dict[str, str]:
        """For each source that is a file or folder: its real path, and a text for its state."""
        found = ((source, reading.fingerprint([source], ReadOptions())) for source in self.sources)
        return {
            os.path.realpath(os.fsdecode(cast(str, path))): text for path, text in found if text
        }

    def batches(
        self, budget: Budget, scratch: str, while_waiting: Callable[[], None] | None = None
    ) -> Generator[Batch]:
        limits = ReadLimits(budget.threads, budget.for_reading(), scratch)
        return self.batches_within(dataclasses.replace(limits, while_waiting=while_waiting))

    def batches_within(self, limits: ReadLimits, skip: int = 0, first: int = 0) -> Generator[Batch]:
        """A large graph comes in blocks."""
        chosen = self.run_has_direction or self.linear or self.directed is not None
        measured = self.options.value_column is not None
        options = values.as_classes(self.options) if measured else self.options
        batches = reading.read(
            self.sources,
            options,
            limits,
            skip,
            first,
            direction_chosen=chosen,
            in_blocks=True,
            applied=self.applied,
            titles=self.read_as,
            measured=measured,
        )
        for batch in checked(values.converted(batches, self.options) if measured else batches):
            traits = batch.traits
            if self.linear or self.directed is not None:
                traits = dataclasses.replace(traits, directed=self.directed, linear=self.linear)
            yield dataclasses.replace(batch, traits=traits)


def sources_of(graphs: object) -> Sequence[object]:
    """A list of paths is several sources. Anything else is one."""
    if isinstance(graphs, list | tuple) and graphs:
        return graphs if all(isinstance(each, str | os.PathLike) for each in graphs) else [graphs]
    return [graphs]


def warn_of_skipped(causes: Sequence[str]) -> None:
    # `warnings.warn` would remember each of what may be millions of texts.
    for cause in causes:
        warnings.warn_explicit(f"skipped {cause}", InputWarning, __file__, 0, __name__)


def warn_of_repeats(repeats: int) -> None:
    if repeats:
        message = f"{plural(repeats, 'repeated edge')} ignored: an exact repeat is one edge"
        warnings.warn(message, InputWarning, stacklevel=1)


def warn_of_notes(notes: Mapping[str, int]) -> None:
    for text, count in notes.items():
        warnings.warn(f"{count:,} {text}" if count else text, InputWarning, stacklevel=1)
