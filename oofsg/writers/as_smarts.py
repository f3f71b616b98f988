"""Gives patterns of molecules as SMARTS, for every format, the report and `Pattern`.

A SMARTS matches every molecule that holds its pattern. Under some options it can match more, and
then a warning says why.
"""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, cast

from oofsg import _kernel
from oofsg.base.code_text import Notation
from oofsg.base.errors import InputWarning
from oofsg.chemistry.fragment import USUAL_BONDS, Fragment, smarts_notation
from oofsg.kinds.demands import ALL_RINGS
from oofsg.kinds.kind import Kind

if TYPE_CHECKING:
    from oofsg.results.view import PatternView, RunView
    from oofsg.writers.result import Result

MOLECULES = (
    "molecules that were read from SMILES, InChI, SDF, MOL2 or RDKit, and mined without "
    "--directed, --linear or --ignore-labels, for patterns that match exactly and in one piece"
)


def has_smarts(run: Result) -> bool:
    return run.molecules and run.kind.shows_molecules and not run.directed


def smarts_notation_of(run: Result) -> Notation:
    notation = smarts_notation(atom_labels_of(run), run.settings["rings"] == ALL_RINGS)
    return _with_lists(notation, run.kind, atom_labels_of(run))


def _with_lists(notation: Notation, kind: Kind, atom_labels: str) -> Notation:
    """Under a taxonomy, a label is written as the list of all that it matches."""
    if kind.taxonomy is None:
        return notation
    from oofsg.chemistry.general_labels import atom_list, bond_list

    vertex = partial(atom_list, kind.taxonomy, atom_labels)
    return notation._replace(vertex=vertex, edge=partial(bond_list, kind.taxonomy))


def warn_of_loose_smarts(run: Result) -> None:
    """An output that holds SMARTS calls this once."""
    if not has_smarts(run):
        return
    rings, induced = run.settings["rings"], bool(run.settings["induced"])
    # Only a mined run has --rings.
    odd = cast("RunView", run).other_labels_on_cycles(USUAL_BONDS) if rings == ALL_RINGS else ()
    if doubt := why_smarts_match_more(rings, induced, run.options_of_imports(), odd):
        warnings.warn(doubt, InputWarning, stacklevel=1)


def why_smarts_match_more(
    rings: object,
    induced: bool,
    imports: Iterable[Mapping[str, Any]],
    odd_ring_bonds: Sequence[str] = (),
) -> str | None:
    """None if a run's SMARTS match just the molecules that hold its patterns. They miss none."""
    causes = []
    if induced:
        causes.append("they cannot forbid further bonds, as --induced does")
    if any(options.get("largest_fragment") for options in imports):
        causes.append("they also match the salts and solvents that --largest-fragment left out")
    if rings not in (None, ALL_RINGS):
        causes.append("they cannot tell the size of a bond's ring; --rings all avoids that")
    if odd_ring_bonds:
        causes.append(f"RDKit takes a ring that a {odd_ring_bonds[0]} bond closes for a chain")
    if not causes:
        return None
    return f"the SMARTS can match more molecules than hold their patterns: {', and '.join(causes)}"


def atom_labels_of(run: Result) -> str:
    return str(run.options_of_imports()[-1].get("atom_labels", Fragment.atom_labels))


def smarts_of(pattern: PatternView) -> str:
    return Fragment(pattern.vertex_labels, pattern.edges, **chemistry_of(pattern)).smarts()


def chemistry_of(pattern: PatternView) -> dict[str, Any]:
    """The fields of a `Fragment` beside its graph, as plain data. Pickled patterns keep this."""
    fields = {"atom_labels": pattern.run.read_options().get("atom_labels", Fragment.atom_labels)}
    # Under some sizes only, a bond outside the pattern's cycles may lie in a ring of another size.
    if pattern.rings == ALL_RINGS:
        pairs = [edge[:2] for edge in pattern.edges]
        fields["chain_bonds"] = frozenset(_kernel.bridges(len(pattern.vertex_labels), pairs))
    if pattern.run.settings.taxonomy is not None:
        atom_labels = fields["atom_labels"]
        lists = _with_lists(smarts_notation(atom_labels), pattern.run.settings.kind, atom_labels)
        fields["atom_lists"] = {label: lists.vertex(label) for label in pattern.vertex_labels}
        fields["bond_lists"] = {label: lists.edge(label) for _, _, label in pattern.edges}
    return fields
