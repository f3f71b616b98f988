"""gSpan's t/v/e text."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, BinaryIO

from oofsg import _kernel
from oofsg.formats.writers.common import IDS_AT_A_TIME, PARTIAL, chunks, to_json

if TYPE_CHECKING:
    from oofsg._graph import Graph, Traits
    from oofsg._run import Run

_NEEDS_QUOTES = re.compile(r'[\s"\x00-\x1f]')


def write_run(run: Run, stream: BinaryIO, where: bool) -> None:
    if not run.finished:
        stream.write(f"# {PARTIAL}\n".encode())
    if not where:
        for text in run._text():
            stream.write(text)
        return
    for text, pattern in zip(_paragraphs(run._text()), run, strict=True):
        stream.write(text + b"\nx")
        for ids in chunks(pattern.graph_ids(), IDS_AT_A_TIME):
            plain = all(ids) and not _NEEDS_QUOTES.search("".join(ids))
            stream.write(f" {' '.join(ids if plain else map(_word, ids))}".encode())
        stream.write(b"\n\n")


def write_graphs(graphs: Iterable[Graph], traits: Traits, stream: BinaryIO) -> None:
    quote = _kernel.quote_label
    for graph in graphs:
        ids = [_word(vertex) for vertex in graph.vertex_ids]
        vertices = zip(ids, graph.vertex_labels, strict=True)
        lines = [f"t # {_word(graph.name)}\n"]
        lines += [f"v {vertex} {quote(label)}\n" for vertex, label in vertices]
        lines += [f"e {ids[a]} {ids[b]} {quote(label)}\n" for a, b, label in graph.edges]
        stream.write("".join(lines).encode())


def _paragraphs(texts: Iterable[bytes]) -> Iterator[bytes]:
    """The lines of each pattern. An empty line ends a pattern, and no label can make one."""
    rest = b""
    for text in texts:
        *whole, rest = (rest + text).split(b"\n\n")
        yield from whole


def _word(text: str) -> str:
    return text if text and not _NEEDS_QUOTES.search(text) else to_json(text)
