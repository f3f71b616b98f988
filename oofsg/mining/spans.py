"""Cuts a level into spans, which are ranges of patterns that are extended together.

There must be enough spans to keep all threads busy, and each must be short enough that the run can
save its state often.
"""

from collections.abc import Iterable, Iterator, Sequence

from oofsg.engine import pattern_blocks
from oofsg.mining.problem import Problem
from oofsg_storage.schema import Ahead, LevelRecord, Span

# In instances. A thread gets through some ten million a second.
_LEAST_WORK = 400_000  # less would not repay the cost of a task
_MOST_WORK_IN_A_SHARD = 8_000_000  # about a second
_PATTERN_WORK = 100  # what generating and pruning cost for a pattern with no instances
LEAST_PATTERNS = 200  # generating their candidates repays a thread
_MOST_PATTERNS = 4000  # at ten candidates each, they fill one block


def cut(level: LevelRecord, problem: Problem, width: int, threads: int) -> list[Span]:
    """`width` tasks count at once, and this process's `threads` generate and prune."""
    stored = list(level.blocks.values())
    alphabet, shards, cost = problem.alphabet, len(problem.parts), problem.measure.work
    total = sum(cost * block.weight + _PATTERN_WORK * block.size for block in stored)
    most = _MOST_WORK_IN_A_SHARD * shards
    if shards < 4 * width and width > 1:
        most = min(most, max(_LEAST_WORK, total // (3 * width)))

    patterns = sum(block.size for block in stored)
    most_patterns = min(_MOST_PATTERNS, max(LEAST_PATTERNS, -(-patterns // threads)))

    spans: list[Span] = []
    for at, block in enumerate(stored):
        work = cost * block.weight + _PATTERN_WORK * block.size
        pieces = max(-(-work // most), -(-block.size // most_patterns))
        ranges, share = list(left_open(0, block.size, block.ahead)), work / pieces
        weights = pattern_blocks.load(block, alphabet).weights() if pieces > 1 and ranges else []
        for first, last in ranges:
            done = 0
            for index, weight in enumerate(weights[first : last - 1], first + 1):
                done += cost * weight + _PATTERN_WORK
                if done >= share or index - first >= most_patterns:
                    spans.append((at, first, index))
                    first, done = index, 0
            spans.append((at, first, last))
    return spans


def patterns_in(spans: Iterable[Span]) -> int:
    return sum(last - first for _, first, last in spans)


def without(spans: Iterable[Span], taken: Sequence[Span]) -> list[Span]:
    """Each of `taken` lies within one of the spans, and they are in order."""
    by_block: dict[int, list[tuple[int, int]]] = {}
    for at, first, last in taken:
        by_block.setdefault(at, []).append((first, last))
    left: list[Span] = []
    for at, first, last in spans:
        within = [each for each in by_block.get(at, ()) if first <= each[0] < last]
        left += ((at, *rest) for rest in left_open(first, last, within))
    return left


def left_open(
    first: int, last: int, found: Iterable[Ahead | tuple[int, int]]
) -> Iterator[tuple[int, int]]:
    """The ranges of patterns between `first` and `last` whose children are not among `found`."""
    for start, end, *_ in (*found, (last, last)):
        if first < start:
            yield first, start
        first = end


def land(level: LevelRecord, at: int, found: Iterable[Ahead]) -> None:
    """Give a level the children that were found for the block at this place in the level before."""
    for first, last, block, candidates, instances in found:
        level.counted += candidates
        level.joined += instances
        if block is not None:
            level.blocks[at, first, last] = block
