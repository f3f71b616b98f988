"""Tree patterns in brackets, one on each line. The file reads back as the same trees."""

from __future__ import annotations

from typing import TYPE_CHECKING, BinaryIO

from oofsg.base.brackets import bracket_text
from oofsg.base.errors import UsageError
from oofsg.writers.common import PARTIAL, graphs_as_json

if TYPE_CHECKING:
    from oofsg.writers.result import Result

NOT_TREES = "Only the patterns of --trees can be written in brackets. Give --trees, or --to tve."


def write_run(run: Result, stream: BinaryIO, where: bool) -> None:
    if not run.kind.has_brackets:
        raise UsageError(NOT_TREES)
    if not run.finished:
        stream.write(f"# {PARTIAL}\n".encode())
    for pattern in run:
        tree = bracket_text(pattern.vertex_labels, pattern.edges)
        stream.write(f"{tree} # {pattern.id} * {pattern.support}".encode())
        if where:
            stream.write(b" ")
            stream.writelines(piece.encode() for piece in graphs_as_json(pattern))
        stream.write(b"\n")
