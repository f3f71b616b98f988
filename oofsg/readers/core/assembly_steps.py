"""Turns a large graph into blocks of vertices with their arcs, by partitioning it on disk.

The graph arrives as fragments, each a bounded number of rows that name vertices by text ids. The
ids must become vertex numbers although no table of all ids fits in memory. So each fragment asks
for its ids, and the questions are answered for one range of hashes at a time. These stages write
files:

    questions  each fragment's ids, grouped by their hash; the stage `edges` has its edges
    firsts     unless vertices are declared: which fragment is the first to mention each id
    ranks      unless vertices are declared: each vertex's number, in the order of first mention
    answers    for one range of hashes: each id's number and label, by the fragments that asked
    arcs       each fragment's vertices and both ends of its edges, grouped by block

A step writes one file, and reads one section of each file of the stage before. All steps are of
about one size whatever the budget, so an import can stop after any step and go on under another
budget.
"""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import accumulate, count, pairwise
from operator import add, sub

from oofsg import _kernel
from oofsg._kernel import ID_BUCKETS, IdResolver, VertexRule
from oofsg.readers.core.step_files import StepFiles

# The bytes of questions that one step answers, for each row of a fragment. Answering so many takes
# about as much memory as a fragment does.
_QUESTION_BYTES = 16
# A block whose arcs take more bytes is split. With short labels, a full block takes under half.
BLOCK_BYTES = 10 << 20


class Steps:
    """`resolve`, then `spread` unless there is a `fault`, and then blocks can be made."""

    def __init__(
        self, files: StepFiles, fragments: int, rows: int, resolver: Callable[[], IdResolver]
    ) -> None:
        self._files, self._fragments, self._rows, self._resolver = files, fragments, rows, resolver
        self._buckets: list[tuple[int, int]] = []  # the range that each resolver answers
        self.fault: tuple[int, int, str] | None = None  # fragment, line and cause
        self.unlabelled = 0
        self.firsts: list[int] = []  # per block
        self.block_rows: list[int] = []  # at most
        self.block_bytes: list[int] = []  # of its arcs, with their labels and ids
        self._arcs_stage = "arcs"

    def resolve(self, rule: VertexRule) -> Iterator[None]:
        """Yields after each step, whether it was done now or in an earlier attempt."""
        files = self._files
        self._buckets = list(pairwise(files.fact("buckets", 0, self._share_out_buckets)))
        parts = len(self._buckets)
        if rule is not VertexRule.DECLARED:
            yield from self._stage("firsts", parts, lambda part: self._asked(part).first_mentions())
            bases = files.fact("bases", 0, self._first_vertices)
            yield from self._stage("ranks", self._fragments, partial(self._ranks, bases))
        yield from self._stage("answers", parts, partial(self._answers, rule))
        outcomes = [files.fact("outcome", part, list) for part in range(parts)]
        self.fault = min((tuple(fault) for fault, _ in outcomes if fault), default=None)
        self.unlabelled = sum(number for _, number in outcomes)
        files.release("questions", "firsts", "ranks")

    def spread(self, block_rows: int) -> Iterator[None]:
        """Blocks are cut by rows. Long labels show only in the arcs, which are then spread anew."""
        files = self._files
        self.firsts, self.block_rows = files.fact("blocks", 0, partial(self._cut, block_rows))
        for attempt in count(1):
            yield from self._stage(self._arcs_stage, self._fragments, self._arcs)
            self.block_bytes, *finer = files.fact("finer", attempt, self._cut_finer)
            if finer[0] == self.firsts:
                break
            files.release(self._arcs_stage)
            (self.firsts, self.block_rows), self._arcs_stage = finer, f"arcs{attempt}"
        files.release("edges", "answers")

    def bytes_for_edges(self) -> list[int]:
        """What each fragment reads to spread its edges, the labels of their ends included."""

        def find() -> list[int]:
            answers = self._sizes("answers", len(self._buckets), self._fragments)
            edges = (self._files.offsets("edges", at, 0, 1) for at in range(self._fragments))
            return [size + end - start for size, (start, end) in zip(answers, edges, strict=True)]

        return list(self._files.fact("edge_bytes", 0, find))

    def block(self, number: int, name: str) -> bytes:
        sections = self._files.across(self._arcs_stage, self._fragments, number)
        return _kernel.make_block(self.firsts[number], sections, name)

    def _stage(self, stage: str, steps: int, make: Callable[[int], bytes]) -> Iterator[None]:
        for number in range(steps):
            if not self._files.has(stage, number):
                self._files.write(stage, number, make(number))
            yield

    def _sizes(self, stage: str, files: int, sections: int) -> list[int]:
        """The bytes of each section, over all files of a stage."""
        totals = [0] * (sections + 1)
        for number in range(files):
            totals = list(map(add, totals, self._files.offsets(stage, number, 0, sections)))
        return list(map(sub, totals[1:], totals))

    def _share_out_buckets(self) -> list[int]:
        starts, held = [0], 0
        for bucket, size in enumerate(self._sizes("questions", self._fragments, ID_BUCKETS)):
            if held and held + size > _QUESTION_BYTES * self._rows:
                starts.append(bucket)
                held = 0
            held += size
        return [*starts, ID_BUCKETS]

    def _asked(self, part: int) -> IdResolver:
        resolver = self._resolver()
        for fragment in range(self._fragments):
            resolver.add(self._files.sections("questions", fragment, *self._buckets[part]))
        return resolver

    def _first_vertices(self) -> list[int]:
        sizes = self._sizes("firsts", len(self._buckets), self._fragments)
        return [0, *accumulate(size // 4 for size in sizes)]  # four bytes for each vertex

    def _ranks(self, bases: list[int], fragment: int) -> bytes:
        mentions = self._files.across("firsts", len(self._buckets), fragment)
        return _kernel.rank_mentions(mentions, bases[fragment])

    def _answers(self, rule: VertexRule, part: int) -> bytes:
        resolver = self._asked(part)
        ranked = 0 if rule is VertexRule.DECLARED else self._fragments
        answers = resolver.answers(b"".join(self._files.across("ranks", ranked, part)))
        self._files.fact("outcome", part, lambda: (resolver.fault, resolver.unlabelled))
        return answers

    def _vertices(self, fragment: int) -> list[bytes]:
        return self._files.across("answers", len(self._buckets), self._fragments + fragment)

    def _cut(self, block_rows: int) -> tuple[list[int], list[int]]:
        cutter = _kernel.BlockCutter(block_rows)
        for fragment in range(self._fragments):
            cutter.add(self._vertices(fragment))
        return cutter.firsts, cutter.rows

    def _cut_finer(self) -> tuple[list[int], list[int], list[int]]:
        """The bytes of each block, and the firsts and rows once those with too many are split."""
        sizes = self._sizes(self._arcs_stage, self._fragments, len(self.firsts))
        if self._files.is_released("edges"):  # Version 1.1 cut by rows alone, and got this far.
            return sizes, self.firsts, self.block_rows
        firsts, rows = [], []
        for block, (first, size) in enumerate(zip(self.firsts, sizes, strict=True)):
            vertices = self._vertices_in(block) if size > BLOCK_BYTES else 1
            # Each piece has half the bytes that it may, as its share of them is only a guess.
            pieces = min(vertices, 1 + 2 * size // BLOCK_BYTES)
            firsts += [first + piece * vertices // pieces for piece in range(pieces)]
            rows += [self.block_rows[block]] * pieces
        return sizes, firsts, rows

    def _vertices_in(self, block: int) -> int:
        read = partial(self._files.sections, self._arcs_stage)
        return sum(_leading_number(read(number, block)) for number in range(self._fragments))

    def _arcs(self, fragment: int) -> bytes:
        edges = self._files.sections("edges", fragment, 0)
        answers = self._files.across("answers", len(self._buckets), fragment)
        return _kernel.spread_arcs(edges, answers, self._vertices(fragment), self.firsts)


def in_memory(questions: bytes, edges: bytes, resolver: IdResolver, rule: VertexRule) -> bytes:
    """The same steps for a graph that is one fragment: a shard, unless `resolver` has a fault."""
    resolver.add(_joined(questions))
    ranks = b""
    if rule is not VertexRule.DECLARED:
        ranks = _joined(_kernel.rank_mentions([_joined(resolver.first_mentions())], 0))
    answers = resolver.answers(ranks)
    if resolver.fault:
        return b""
    start, middle, end = memoryview(answers)[:24].cast("Q")
    return _kernel.whole_fragment(_joined(edges), [answers[start:middle]], [answers[middle:end]])


def _leading_number(section: bytes) -> int:
    """As `put_number` writes it: seven bits to a byte, the lowest first."""
    number = 0
    for at, byte in enumerate(section[:10]):
        number |= (byte & 127) << 7 * at
        if byte < 128:
            break
    return number


def _joined(sections: bytes) -> bytes:
    return sections[int.from_bytes(sections[:8], "little") :]
