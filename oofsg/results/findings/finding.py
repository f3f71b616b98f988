"""The record of a finding, which is a pattern that --distinct picked, and of its near-copies."""

from typing import NamedTuple


class NearCopy(NamedTuple):
    block: int  # its place among all blocks of the run
    position: int  # in that block
    overlap: float  # Of the graphs that hold it or the finding, this share holds both.


class Finding(NamedTuple):
    """The store keeps these as plain tuples, so fields can only be added at the end."""

    block: int
    position: int
    score: float  # at its turn
    points_to: str  # a class, "not" and a class, "higher" or "lower"
    new_graphs: int  # that hold it and no finding before it
    copies: int = 0  # the patterns that are in nearly the same graphs
    nearest: tuple[NearCopy, ...] = ()  # the first few of those

    def stored(self) -> tuple[object, ...]:
        return *self[:-1], tuple(map(tuple, self.nearest))

    @classmethod
    def restored(cls, stored: tuple) -> "Finding":  # type: ignore[type-arg]
        finding = cls(*stored)
        return finding._replace(nearest=tuple(NearCopy(*copy) for copy in finding.nearest))
