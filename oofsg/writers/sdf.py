"""Patterns of molecules as an SDF file: a drawn molfile for each, with the table's columns."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, BinaryIO

from oofsg.base.errors import UsageError, need
from oofsg.chemistry.fragment import Fragment
from oofsg.chemistry.rdkit_fragment import mol_of
from oofsg.readers.core.plugin import printable
from oofsg.writers import as_smarts
from oofsg.writers.common import graphs_as_json
from oofsg.writers.table import GRAPHS, around_graphs, rows_of

if TYPE_CHECKING:
    from oofsg.writers.result import Result, Row

NOT_MOLECULES = f"SDF output needs {as_smarts.MOLECULES}. Choose another format, such as --to csv."
LEAST_MEMORY = 128 << 20  # RDKit takes about 60 MB beside the search

_IN_THE_MOLFILE = {"vertex_labels", "edges"}
_ENDS_A_HEADING = re.compile(r"[<>\x00-\x1f]")


def check_libraries() -> None:
    need("rdkit.Chem", "chem", "SDF output")


def write_run(run: Result, stream: BinaryIO, where: bool) -> None:
    if not as_smarts.has_smarts(run):
        raise UsageError(NOT_MOLECULES)
    columns = [each for each in around_graphs(run, False)[0] if each.name not in _IN_THE_MOLFILE]
    atom_labels = as_smarts.atom_labels_of(run)
    for pattern, values in zip(run, rows_of(run, columns), strict=True):
        stream.write(_molfile(pattern, atom_labels).encode())
        for column, value in zip(columns, values, strict=True):
            if value is not None:
                stream.write(f"{_heading(column.name)}{_data_line(value)}\n\n".encode())
        if where:
            stream.write(_heading(GRAPHS).encode())
            stream.writelines(piece.encode() for piece in graphs_as_json(pattern))
            stream.write(b"\n\n")
        stream.write(b"$$$$\n")


def _heading(name: str) -> str:
    return f">  <{_ENDS_A_HEADING.sub('_', name)}>\n"


def _data_line(value: object) -> str:
    """A class is the user's text. An empty line in it would end the field, and $$$$ the record."""
    text = str(value)
    return " " * text.startswith("$$$$") + (text if text.isprintable() else printable(text))


def _molfile(pattern: Row, atom_labels: str) -> str:
    """Whole rings get a Kekulé form. Elsewhere an aromatic bond has the type 4."""
    chem = need("rdkit.Chem", "chem", "SDF output")
    mol, is_sanitised = mol_of(Fragment(pattern.vertex_labels, pattern.edges, atom_labels))
    mol.SetProp("_Name", f"pattern {pattern.id}")
    need("rdkit.Chem.rdDepictor", "chem", "SDF output").Compute2DCoords(mol)
    return str(chem.MolToMolBlock(mol, includeStereo=False, kekulize=is_sanitised))
