"""Patterns of molecules as SMARTS, one a line."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, BinaryIO

from oofsg import _kernel
from oofsg.base.code_text import Notation
from oofsg.base.errors import UsageError
from oofsg.chemistry.fragment import Fragment, smarts_notation
from oofsg.writers.common import comments, graphs_as_json

if TYPE_CHECKING:
    from oofsg.results.view import PatternView
    from oofsg.writers.result import Result

MOLECULES = (
    "molecules that were read from SMILES, InChI, SDF, MOL2 or RDKit, and mined without "
    "--directed, --linear or --ignore-labels"
)
NOT_MOLECULES = f"SMARTS needs {MOLECULES}. Choose another format, such as --to csv."


def has_smarts(run: Result) -> bool:
    return run.molecules and run.kind.shows_molecules and not run.directed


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
        stream.write(b"\n")


def smarts_notation_of(run: Result) -> Notation:
    return smarts_notation(atom_labels_of(run), bool(run.settings["rings"]))


def atom_labels_of(run: Result) -> str:
    return str(run.options_of_imports()[-1].get("atom_labels", Fragment.atom_labels))


def smarts_of(pattern: PatternView) -> str:
    return Fragment(pattern.vertex_labels, pattern.edges, **chemistry_of(pattern)).smarts()


def chemistry_of(pattern: PatternView) -> dict[str, Any]:
    """The fields of a `Fragment` beside its graph, as plain data. Pickled patterns keep this."""
    fields = {"atom_labels": pattern.run.read_options().get("atom_labels", Fragment.atom_labels)}
    if pattern.rings:  # a bond on a cycle of the pattern needs no such word
        pairs = [edge[:2] for edge in pattern.edges]
        fields["chain_bonds"] = frozenset(_kernel.bridges(len(pattern.vertex_labels), pairs))
    return fields
