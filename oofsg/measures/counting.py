"""The types that pass between a counting task and a measure.

The task gives the measure the plans to count (`PlanToCount`) and access to the graphs
(`Workplace`). It gets back a `Counted` for each plan.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Protocol, TypeVar

from oofsg import _kernel
from oofsg.base.masks import EVERY
from oofsg.base.quick_dataclass import dataclass
from oofsg.measures.network import Network
from oofsg.shards.parts import Piece, ShardRef

if TYPE_CHECKING:  # It loads the database, which `--help` does without.
    from oofsg_storage.schema import Span

Kept = TypeVar("Kept")

KernelCount = Callable[..., _kernel.Slice]
"""It takes what `_kernel.count` takes after the tiles."""


@dataclass(frozen=True)
class PlanToCount:
    """One plan, and what to do about instances while it is counted."""

    plan: _kernel.Plan
    most_discoveries: int
    level: int
    span: Span
    threshold: int = 0
    source: Span | None = None  # whose stored instances, a level before, spare a replay
    last_use: bool = False  # of those
    bytes_each: float | None = None  # to store, for each graph or vertex; None for nothing
    types: bytes = EVERY  # a mask of the types of edge that a frequent candidate can have
    remainder: bytes | None = None  # of an earlier task on this part, to go on from


@dataclass(frozen=True)
class Counted:
    tally: _kernel.Tally | None  # None if the plan discovered too much, and must be split
    stored: int = 0  # bytes of instances
    remainder: bytes | None = None  # the searches that are left, if they paused
    searches_left: int = 0
    steps: int = 0  # that the searches took

    @classmethod
    def of(cls, done: _kernel.Slice, stored: int = 0) -> Counted:
        remainder = done.remainder if done.searches_left else None
        return cls(done.tally, stored, remainder, done.searches_left, done.steps)


class Workplace(Protocol):
    """What a measure may use of the process that counts, which is this one or a worker."""

    @property
    def stop(self) -> _kernel.StopFlag: ...

    @property
    def seconds(self) -> float:
        """How long the task may search before it pauses."""

    def tiles(self, shard: ShardRef) -> _kernel.Tiles: ...

    def limits(self) -> _kernel.WalkLimits:
        """For a walk of the tiles that discovers nothing."""

    def network(self, pieces: Sequence[Piece], types: bytes = EVERY) -> Network:
        """The graphs as one network, which has at least these types of edge."""

    def beside_network(
        self, pieces: Sequence[Piece], make: Callable[[Network, int, int], Kept]
    ) -> Kept:
        """One object that all threads share for as long as the network lasts.

        `make` gets the network, the bytes that are free beside it, and the number of threads.
        """

    def count_each(self, count: KernelCount, plans: Sequence[PlanToCount]) -> list[Counted]:
        """Count the plans in turn, reading and storing their instances as each one asks."""
