"""Writes patterns or graphs as t/v/e text, the format of gSpan, which is the default output."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, BinaryIO

from oofsg import _kernel
from oofsg.base.errors import InputWarning
from oofsg.base.graph import graphs_of
from oofsg.shards.collection import Collection
from oofsg.shards.parts import ShardRef
from oofsg.writers.common import against_chance, comments, to_json

if TYPE_CHECKING:
    from oofsg.base.graph import Graph, Traits
    from oofsg.writers.result import Result

_ODD_IDS = "vertex ids that are not one word"
_NOT_A_WORD = re.compile(r"[\s\x00-\x1f]")
_NEEDS_QUOTES = re.compile(r'[\s"\x00-\x1f]')


def write_run(run: Result, stream: BinaryIO, where: bool) -> None:
    stream.write(comments(run, "#"))
    texts = _with_chances(run) if run.random_networks else run.text()
    if not where:
        for text in texts:
            stream.write(text)
        return
    from oofsg.writers.lines import joined, spelled, write_around

    lists, first = run.graph_lists(lambda names: spelled(names, _word, (" ", "")), b""), 0
    for text in texts:
        # An empty line ends a pattern, and no label can make one.
        patterns = _kernel.Cells(text.split(b"\n\n")[:-1])
        ids = range(first, first := first + len(patterns))
        before, after = joined([patterns, "\nx"], len(ids)), joined(["\n\n"], len(ids))
        write_around(stream, before, lists(ids), after)


def _with_chances(run: Result) -> Iterator[bytes]:
    """Each pattern follows a comment with its statistics."""
    texts = (each for text in run.text() for each in text.split(b"\n\n")[:-1])
    for pattern, text in zip(run, texts, strict=True):
        yield against_chance(pattern, "# ", "\n").encode() + text + b"\n\n"


def write_graphs(graphs: Iterable[Graph], traits: Traits, stream: BinaryIO) -> None:
    quote = _kernel.quote_label
    letter = "d" if traits.directed else "e"
    lost: set[str] = set()
    for graph in _whole_or_in_blocks(graphs):
        if isinstance(graph, ShardRef):
            lost |= _write_blocks(graph, letter, stream)
            continue
        ids = graph.vertex_ids
        if not _are_words(ids):
            ids = [str(position) for position in range(len(ids))]
            lost.add(_ODD_IDS)
        if graph.graph_class is not None:
            lost.add("classes")
        vertices = zip(ids, graph.vertex_labels, strict=True)
        lines = [f"t # {_title(graph.name)}\n"]
        lines += [f"v {vertex} {quote(label)}\n" for vertex, label in vertices]
        lines += [f"{letter} {ids[a]} {ids[b]} {quote(label)}\n" for a, b, label in graph.edges]
        stream.write("".join(lines).encode())
    if lost:
        message = f"t/v/e text cannot hold {' or '.join(sorted(lost))}; --to jsonl keeps them"
        warnings.warn(message, InputWarning, stacklevel=2)


def _whole_or_in_blocks(graphs: Iterable[Graph]) -> Iterator[Graph | ShardRef]:
    if not isinstance(graphs, Collection):
        yield from graphs
        return
    for shard in graphs.shards:
        yield from [shard] if shard.pieces[0].by_vertex else graphs_of(shard.load())


def _write_blocks(graph: ShardRef, letter: str, stream: BinaryIO) -> set[str]:
    """Returns what the text cannot hold."""
    from oofsg.writers import tve_blocks

    name, graph_class = graph.pieces[0].vertex_block().graph()
    odd = not all(_are_words(tve_blocks.ids_of(piece)) for piece in graph.pieces)
    stream.write(f"t # {_title(name)}\n".encode())
    stream.writelines(map(str.encode, tve_blocks.lines(graph.pieces, letter, by_position=odd)))
    return {what for what, lost in ((_ODD_IDS, odd), ("classes", graph_class)) if lost}


def _are_words(ids: Sequence[str]) -> bool:
    return all(ids) and not _NOT_A_WORD.search("".join(ids))


def _title(name: str) -> str:
    """A graph's name for its t line. A name like an end mark or a support gets ` * 1` added.

    Readers drop that support, and so read the name itself unchanged.
    """
    return _kernel.quote_label(name) + " * 1" * (name == "-1" or "*" in name)


def _word(text: str) -> str:
    """With the blank before it."""
    return f" {text if text and not _NEEDS_QUOTES.search(text) else to_json(text)}"
