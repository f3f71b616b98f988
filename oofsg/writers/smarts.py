"""Writes patterns of molecules as SMARTS, one on each line."""

from __future__ import annotations

from typing import TYPE_CHECKING, BinaryIO

from oofsg.base.errors import UsageError
from oofsg.writers.as_smarts import MOLECULES, has_smarts, smarts_notation_of
from oofsg.writers.common import against_chance, comments, graphs_as_json

if TYPE_CHECKING:
    from oofsg.writers.result import Result

NOT_MOLECULES = f"SMARTS needs {MOLECULES}. Choose another format, such as --to csv."


def write_run(run: Result, stream: BinaryIO, where: bool) -> None:
    if not has_smarts(run):
        raise UsageError(NOT_MOLECULES)
    stream.write(comments(run, "#"))
    notation = smarts_notation_of(run)
    for pattern in run:
        text = notation.text(pattern.vertex_labels, pattern.edges)
        stream.write(f"{text}\t{pattern.id}\t{pattern.support}".encode())
        if where:
            stream.write(b"\t")
            stream.writelines(piece.encode() for piece in graphs_as_json(pattern))
        stream.write(against_chance(pattern, "\t").encode() + b"\n")
