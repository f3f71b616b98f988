"""Graphviz's DOT, a graph for each pattern."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import repeat
from typing import TYPE_CHECKING, BinaryIO

from oofsg.writers.common import against_chance, comments, graphs_as_json
from oofsg.writers.table import MEAN_DISTANCES, rows_of

if TYPE_CHECKING:
    from oofsg.writers.result import Result, Row

# Graphviz expands both backslash sequences and HTML entities in a label.
_ESCAPES = str.maketrans(
    {"\\": "\\\\", '"': '\\"', "&": "&amp;", "\n": "\\n", "\r": "&#13;", "\0": "\ufffd"}
)
_PIECE = 3000  # characters, which once escaped stay under the 16 KiB that Graphviz allows a string


def write_run(run: Result, stream: BinaryIO, where: bool) -> None:
    stream.write(comments(run, "//"))
    rows = rows_of(run, [MEAN_DISTANCES]) if run.kind.takes_points else repeat(((),))
    for pattern, (means,) in zip(run, rows, strict=False):
        stream.write(_graph(run, pattern, means).encode())
        stream.write(against_chance(pattern, "  // ", "\n").encode())
        if where:  # a comment, as Graphviz limits the length of a string
            stream.write(b"  // graphs: ")
            stream.writelines(piece.encode() for piece in graphs_as_json(pattern))
            stream.write(b"\n")
        stream.write(b"}\n")


def _graph(run: Result, pattern: Row, means: Sequence[float]) -> str:
    keyword, link = ("digraph", "->") if run.directed else ("graph", "--")
    vertices = list(enumerate(pattern.vertex_labels))
    lines = [
        f"{keyword} p{pattern.id} {{",
        f'  label="pattern {pattern.id}, support {pattern.support}";',
    ]
    lines += [f"  {vertex} [label={_quoted(label)}];" for vertex, label in vertices]
    further = [f', mean_distance="{mean}"' for mean in means] or [""] * len(pattern.edges)
    for (a, b, label), rest in zip(pattern.edges, further, strict=True):
        lines.append(f"  {a} {link} {b} [label={_quoted(label)}{rest}];")
    lines += [f"  {statement}" for statement in run.kind.dot_layout(len(vertices), link)]
    return "\n".join(lines) + "\n"


def _quoted(label: str) -> str:
    pieces = (label[at : at + _PIECE] for at in range(0, len(label) or 1, _PIECE))
    return " + ".join(f'"{piece.translate(_ESCAPES)}"' for piece in pieces)
