"""Reads Zaki's text format for trees, which TreeMiner, SLEUTH and XRules use.

Each line is a tree: perhaps a class, then two ids, a length, and its labels in pre-order,
where -1 goes back up to the parent. The kernel does the parsing.
"""

from collections.abc import Iterator
from functools import partial

from oofsg import _kernel
from oofsg.base.graph import Batch, Traits, unpack
from oofsg.readers.core import batching
from oofsg.readers.core.inputs import InputFile
from oofsg.readers.core.limits import too_large
from oofsg.readers.core.plugin import Format, Invalid, Item, PendingBatch, ReadState
from oofsg.readers.graphs.tve import threads

_TRAITS = Traits(directed=True)
_BYTES_PER_ROW = 4  # "1234 -1 " is a vertex and an edge
_EXPANSION = 16  # bytes of memory that parsing takes for a byte of text, at worst
_SAMPLED_LINES = 100
_LONG_LINE = 1000  # words; no table or edge list has as many on a line


def _sample(file: InputFile) -> list[list[str]]:
    lines = file.head.split("\n", _SAMPLED_LINES)[:_SAMPLED_LINES]
    return [words for words in map(str.split, lines) if words and not words[0].startswith("#")]


def _fit(words: list[str], with_class: bool) -> int:
    """How well a line fits: 2 if its length is right, and 1 if its id repeats."""
    words = words[with_class:]
    if len(words) < 4 or not words[2].isdecimal():
        return 0
    return 2 * (words[2] == str(len(words) - 3)) + (words[0] == words[1])


def _has_classes(sample: list[list[str]]) -> bool:
    return sum(_fit(words, True) - _fit(words, False) for words in sample) > 0


def _recognises(file: InputFile) -> bool:
    sample = _sample(file)
    with_class = _has_classes(sample)
    fits = [_fit(words, with_class) for words in sample]
    # The head may end within a long line, whose length then cannot be checked.
    if fits[-1:] == [1] and len(sample[-1]) > _LONG_LINE and all(fit >= 2 for fit in fits[:-1]):
        return True
    goes_up = any("-1" in words[4:] for words in sample)
    return 2 * sum(fit >= 2 for fit in fits) > len(fits) and (goes_up or file.suffix == ".asc")


def _chunks(file: InputFile, size: int) -> Iterator[bytes]:
    """Each ends with the first line to reach `size`, wherever the file's blocks end."""
    held = bytearray()
    for block in file.line_blocks():
        held += block
        while end := held.find(b"\n", size) + 1:
            yield bytes(held[:end])
            del held[:end]
    if held:
        yield bytes(held)


def _parsed(text: bytes, with_class: bool, name: str, first: int) -> tuple[Batch, list[Invalid]]:
    shard, graphs, lines = _kernel.parse_zaki(text, with_class)
    faults = [Invalid(f"{name}:{first + line}", cause) for line, cause in lines]
    skipped = tuple(f"{fault.place}: {fault.cause}" for fault in faults)
    return Batch(shard, graphs, _TRAITS, skipped), faults


def _batch(text: bytes, with_class: bool, name: str, first: int) -> Batch:
    return _parsed(text, with_class, name, first)[0]


def _read(file: InputFile, context: ReadState) -> Iterator[Item]:
    yield _TRAITS
    with_class, first = _has_classes(_sample(file)), 1
    size = batching.SHARD_ROWS * _BYTES_PER_ROW
    for text in _chunks(file, size):
        if (memory := _EXPANSION * len(text)) > context.limits.memory:
            raise too_large(f"{file.name}:{first}", "a tree at or after this line")
        if len(text) < size // 16:  # a small file shares a batch with its neighbours
            batch, faults = _parsed(text, with_class, file.name, first)
            yield from faults
            yield from unpack(batch.shard)
        else:
            start = partial(
                context.shared(threads).submit, _batch, text, with_class, file.name, first
            )
            yield PendingBatch(_kernel.count_zaki(text), memory, start)
        first += _kernel.count_lines(text)


FORMAT = Format("Zaki's tree format", _recognises, _read)
