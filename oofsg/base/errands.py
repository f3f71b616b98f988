"""The interface for errands: calls that any worker of a cluster may carry out.

It lets an import hand out its reading without depending on Dask. `execution/cluster` implements it.
"""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import Protocol, TypeVar

from oofsg_storage.files import BlockFile

Item = TypeVar("Item")
Result = TypeVar("Result")
Result_co = TypeVar("Result_co", covariant=True)

_UNDER_WAY = 3  # for each thread, so that none waits for the network


class Errand(Protocol[Result_co]):
    """As a `Future`."""

    def done(self) -> bool: ...
    def result(self) -> Result_co: ...


class Errands(Protocol):
    @property
    def width(self) -> int:
        """How many run at once."""

    @property
    def shared_mark(self) -> BlockFile | None:
        """A file in the store's scratch folder, if all who run them can read it."""

    def start(self, work: Callable[[Item], Result], item: Item) -> Errand[Result]:
        """`work` is a module's function. If it fails there, it is called again in this process."""


def in_turn(
    errands: Errands, work: Callable[[Item], Result], items: Iterable[Item]
) -> Iterator[Result]:
    """The results in the items' order, with a bounded number under way."""
    started: deque[Errand[Result]] = deque()
    for item in items:
        started.append(errands.start(work, item))
        while len(started) >= _UNDER_WAY * errands.width:
            yield started.popleft().result()
    while started:
        yield started.popleft().result()
