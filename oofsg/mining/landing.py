"""Puts patterns that were found out of order into the levels of a run, in the order of the output.

Each pattern waits in the store under its key, a sortable form of its canonical code (see
`kernel/pattern/connected/keys.h`), so a pattern that is found twice is kept once. Each level is
then replaced by the waiting patterns of its size, and is marked as `landed`. A landed level cannot
be grown further, and `results/parents.py` finds its patterns' parents by their keys.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from itertools import count, islice

from oofsg import _kernel
from oofsg.mining.checkpoints import Checkpoints
from oofsg_storage.schema import LevelRecord, PatternBlock

STEPS_AT_ONCE = 100_000  # Their keys take 1.6 MB.

Screen = Callable[[int, PatternBlock, _kernel.Patterns], None]
"""It gets each new block with its number of edges, and withdraws what is not to be reported."""


def masks_within(mask: bytes, edges: int) -> Iterator[bytes]:
    """Cuts a block's mask into masks that each include few enough patterns to hold their keys."""
    stride = STEPS_AT_ONCE // edges + 1
    for first in range(0, len(mask), stride):
        yield (bytes(first) + mask[first : first + stride]).ljust(len(mask), b"\0")


class Landing:
    def __init__(
        self, alphabet: _kernel.Alphabet, checkpoints: Checkpoints, screen: Screen
    ) -> None:
        self._alphabet = alphabet
        self._checkpoints = checkpoints
        self._record = checkpoints.record
        self._screen = screen

    def add(self, keyed: Iterable[tuple[bytes, int]]) -> list[int]:
        """Take pairs of a key and a support, and return the places of the keys that it had.

        Of the supports for one key, the highest is kept.
        """
        waiting, repeats = self._record.landed(), []
        for at, (key, support) in enumerate(keyed):
            place = len(key) // _kernel.KEY_BYTES_PER_EDGE, key
            if known := waiting.get(place, 0):
                repeats.append(at)
            if support > known:
                waiting[place] = support
                self._checkpoints.note_unsaved(len(key))
        return repeats

    def add_up(self, counts: Mapping[bytes, int]) -> None:
        """Add to the supports of these keys, where each shard gives its own count."""
        waiting = self._record.landed()
        for key in sorted(counts):
            place = len(key) // _kernel.KEY_BYTES_PER_EDGE, key
            waiting[place] = waiting.get(place, 0) + counts[key]
            self._checkpoints.note_unsaved(len(key))

    def replacements(self, least: int = 0) -> Iterator[Callable[[], None]]:
        """A step for each level from 1 on, for `Steps.take`. None of them may be taken twice.

        Afterwards the levels hold just the lone vertices, and the patterns that were added and
        have at least this support.
        """
        levels, waiting = self._record.levels, self._record.landed()
        largest = max(levels.maxKey() if levels else 0, waiting.maxKey()[0] if waiting else 0)
        return (partial(self._replace, edges, least) for edges in range(1, largest + 1))

    def replace_at_once(self, supports: Mapping[bytes, int]) -> None:
        """The same in one step, for patterns that have never had to wait in the store."""
        by_edges = defaultdict(list)
        for key in supports:
            by_edges[len(key) // _kernel.KEY_BYTES_PER_EDGE].append(key)
        for edges in range(1, max(self._record.levels.maxKey(), *by_edges, 0) + 1):
            keyed = ((key, supports[key]) for key in sorted(by_edges[edges]))
            self._fill(edges, partial(_some_of, keyed))

    def _replace(self, edges: int, least: int) -> None:
        waiting = self._record.landed()

        def take(most: int) -> list[tuple[bytes, int]]:
            while some := list(islice(waiting.items((edges,), (edges + 1,)), most)):
                for place, _ in some:
                    del waiting[place]
                if kept := [(key, support) for (_, key), support in some if support >= least]:
                    return kept
            return []

        self._fill(edges, take)

    def _fill(self, edges: int, take: Callable[[int], list[tuple[bytes, int]]]) -> None:
        """`take` gives at most so many of the next keys, with their supports."""
        record = self._record
        level = record.levels.setdefault(edges, LevelRecord(edges, record.threshold, []))
        level.blocks.clear()
        level.candidates.clear()
        level.todo, level.finished, level.landed = [], True, True
        for number in count():
            if not (some := take(STEPS_AT_ONCE // edges + 1)):
                return
            patterns = _kernel.patterns_of_keys(self._alphabet, some)
            saved = patterns.save()
            block = level.blocks[0, number, number + 1] = PatternBlock(saved, len(some), len(some))
            self._checkpoints.note_unsaved(len(saved))
            self._screen(edges, block, patterns)


def _some_of(keyed: Iterator[tuple[bytes, int]], most: int) -> list[tuple[bytes, int]]:
    return list(islice(keyed, most))
