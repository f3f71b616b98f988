"""One stored block of a run's patterns: `BlockRef` locates it, and `LoadedBlock` is its contents.

A block may also hold patterns that are not reported. A pattern's index counts all those in its
block, whereas its id counts only the reported patterns of the whole run.
"""

from array import array
from collections.abc import Mapping, Sequence
from dataclasses import field
from functools import cached_property
from typing import TYPE_CHECKING

from oofsg import _kernel
from oofsg.base.quick_dataclass import dataclass
from oofsg.engine import pattern_blocks
from oofsg_storage.schema import Span

if TYPE_CHECKING:
    from oofsg.results.chance import Chance


@dataclass(frozen=True)
class BlockRef:
    edges: int
    span: Span
    first_id: int
    reported: int
    size: int  # with the patterns that are not reported


@dataclass(eq=False)
class LoadedBlock:
    ref: BlockRef
    patterns: _kernel.Patterns
    mask: bytes
    overall: bytes  # the supports over all graphs, if the run counted in one class
    scores: Sequence[float] = ()  # if a stage has scored its patterns
    chances: Mapping[int, "Chance"] = field(default_factory=dict)  # by index, after random networks

    @cached_property
    def indexes(self) -> list[int]:
        """The indexes of the reported patterns."""
        return list(pattern_blocks.reported(len(self.patterns), self.mask))

    @cached_property
    def supports(self) -> list[int]:
        return array("Q", self.overall).tolist() or self.patterns.supports()

    @cached_property
    def likely_hits(self) -> list[int]:
        """At most how many graphs hold each pattern. It is capped, as occurrences can be huge."""
        supports = self.supports
        return supports if max(supports, default=0) < 2**32 else [min(s, 2**32) for s in supports]

    @cached_property
    def parents(self) -> list[int]:
        return self.patterns.parents()

    def id_at(self, index: int) -> int:
        """The id of the first reported pattern from this index on."""
        return self.ref.first_id + (self.mask.count(1, 0, index) if self.mask else index)
