"""Reads molecules as sets of points: their pharmacophore features, or their heavy atoms.

Records that follow each other in one file are the conformers of one molecule if they have the same
atoms, bonds, charges and class, and either the same name or the same stereochemistry.

An atom's id is its index in RDKit, where hydrogens count too. A feature's id is its family followed
by the ids of its atoms: `Aromatic:3+4+5+6+7`. If a molecule has several conformers, each id starts
with the number of its conformer, counted from 1: `2/Donor:5`.
"""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from oofsg.base.errors import InputError, UsageError, need
from oofsg.base.graph import Graph, Place
from oofsg.readers.chem.labelling import Labelling
from oofsg.readers.chem.molecule import IN_SPACE, Mol, toolkit
from oofsg.readers.core import points
from oofsg.readers.core.limits import too_large
from oofsg.readers.core.options import ReadOptions
from oofsg.readers.core.plugin import Invalid, Item, ReadState, quoted

FAMILIES = ("Donor", "Acceptor", "Aromatic", "PosIonizable", "NegIonizable", "LumpedHydrophobe")

_NO_3D = (
    "has no 3D coordinates, which --geometric and --points need. Make conformers first, as with "
    "RDKit's EmbedMultipleConfs or obabel --gen3d, and give them as SDF"
)
_RENAMED = "record(s) are taken as conformers of the molecule before, which has another name"
_MOST_WAITING = 1000
_OWN_INDEX = "oofsg_index"

_Site = tuple[str, str, Sequence[int]]  # A point has an id, a label and the atoms that place it.


@dataclass
class _Molecule:
    name: str
    graph_class: str | None
    conformers: list[tuple[list[_Site], list[Place]]] = field(default_factory=list)
    size: int = 0  # the points of all conformers

    def add(self, sites: list[_Site], conformer: Any) -> None:
        at, places = conformer.GetPositions().tolist(), []
        for _, _, atoms in sites:
            x, y, z = (sum(at[atom][axis] for atom in atoms) / len(atoms) for axis in range(3))
            places.append(Place(x, y, z, len(self.conformers)))
        self.conformers.append((sites, places))
        self.size += len(places)

    def graph(self) -> Graph:
        several = len(self.conformers) > 1
        ids = [
            f"{number}/{site[0]}" if several else site[0]
            for number, (sites, _) in enumerate(self.conformers, 1)
            for site in sites
        ]
        labels = [site[1] for sites, _ in self.conformers for site in sites]
        places = [place for _, own in self.conformers for place in own]
        return Graph(self.name, ids, labels, (), self.graph_class, places)


def points_of_records(
    records: Iterable[Any], parse: Callable[[Any], Mol | Invalid], context: ReadState
) -> Iterator[Item]:
    """Each of the `records` is a `molecule_batches.Record`, or is `Invalid`."""
    yield points.POINTS
    _check(context.options)
    held, held_kind, held_isomer = None, None, None
    # These wait for the molecule before them, whose conformers may go on, to keep the file's order.
    broken: list[Invalid] = []
    for record in records:
        if isinstance(mol := _in_space(record, parse), Invalid):
            broken.append(mol)
            if len(broken) > _MOST_WAITING or not context.options.skip_invalid:
                yield from _finished(held, broken)
                held, broken = None, []
            continue
        heavy = _without_hydrogens(mol)
        constitution, isomer = _identity(heavy)
        kind = record.place.rpartition(":")[0], record.graph_class, constitution
        if not (held and kind == held_kind and (record.name == held.name or isomer == held_isomer)):
            yield from _finished(held, broken)
            held, broken = _Molecule(record.name, record.graph_class or None), []
            held_kind, held_isomer = kind, isomer
        held.add(_sites(mol, heavy, context.options), mol.GetConformer())
        if record.name != held.name:
            context.note(_RENAMED, 1)
        if held.size * points.POINT_BYTES > context.limits.memory:
            raise too_large(record.place, "this molecule with its conformers")
    yield from _finished(held, broken)


def _finished(molecule: _Molecule | None, broken_since: list[Invalid]) -> Iterator[Item]:
    if molecule:
        yield molecule.graph()
    yield from broken_since


def _in_space(record: Any, parse: Callable[[Any], Mol | Invalid]) -> Mol | Invalid:
    if isinstance(record, Invalid):
        return record
    if not record.notation:
        raise InputError(f"{record.place}: the molecule {quoted(record.text)} {_NO_3D}.")
    if isinstance(mol := parse(record), Invalid):
        return mol
    if _is_in_space(mol.GetConformer(), declared=record.text.startswith(f"\n{IN_SPACE}")):
        return mol
    return _without_3d(record.place, record.name)


def points_of_mol(
    mol: Mol, conformers: Sequence[Any], title: tuple[str, str | None], context: ReadState
) -> Graph | Invalid:
    """For a caller's molecule with its conformers. The `title` is its name and its class."""
    _check(context.options)
    name, graph_class = title
    if not conformers or not all(_is_in_space(each, declared=each.Is3D()) for each in conformers):
        return _without_3d(context.place, name)
    molecule = _Molecule(name, graph_class)
    sites = _sites(mol, _without_hydrogens(mol), context.options)
    for conformer in conformers:
        molecule.add(sites, conformer)
    return molecule.graph()


def _check(options: ReadOptions) -> None:
    if options.points == "features" and options.atom_labels != ReadOptions.atom_labels:
        raise UsageError("--atom-labels labels atoms, not features. Add --points atoms.")


def _without_3d(place: str, name: str) -> Invalid:
    return Invalid(place, f"the molecule {f'{quoted(name)} ' if name else ''}{_NO_3D}")


def _is_in_space(conformer: Any, *, declared: bool) -> bool:
    """A molecule in the plane z = 0 is a drawing, unless its file has `declared` otherwise."""
    at = conformer.GetPositions()
    return len(at) < 2 or bool((at != at[0]).any() and (declared or at[:, 2].any()))


def _without_hydrogens(mol: Mol) -> Mol:
    """RDKit's definitions of features count an atom's neighbours, and expect no hydrogen there."""
    rdkit = toolkit()
    for index in range(mol.GetNumAtoms()):
        mol.GetAtomWithIdx(index).SetIntProp(_OWN_INDEX, index)
    with rdkit.logs.BlockLogs():
        for sanitize in True, False:  # A molecule may be kept as written, though it fails checks.
            try:
                heavy = rdkit.chem.RemoveAllHs(mol, sanitize=sanitize)
                break
            except (ValueError, RuntimeError):
                if not sanitize:
                    raise
    if not sanitize:
        heavy.UpdatePropertyCache(strict=False)
        rdkit.chem.GetSymmSSSR(heavy)
    return heavy


def _identity(heavy: Mol) -> tuple[str, str]:
    """The canonical SMILES without stereochemistry, and with that of the coordinates."""
    rdkit = toolkit()
    with rdkit.logs.BlockLogs():
        constitution = rdkit.chem.MolToSmiles(heavy, isomericSmiles=False)
        rdkit.chem.AssignStereochemistryFrom3D(heavy)
        return constitution, rdkit.chem.MolToSmiles(heavy)


def _sites(mol: Mol, heavy: Mol, options: ReadOptions) -> list[_Site]:
    if options.points == "atoms":
        atoms = Labelling.of(options).graph(mol)
        pairs = zip(atoms.vertex_ids, atoms.vertex_labels, strict=True)
        return [(atom, label, (int(atom),)) for atom, label in pairs]
    own = [heavy.GetAtomWithIdx(at).GetIntProp(_OWN_INDEX) for at in range(heavy.GetNumAtoms())]
    kept = set(own)
    if options.largest_fragment:
        kept = set(map(int, Labelling.of(options).graph(mol).vertex_ids))
    sites: list[_Site] = []
    for family in FAMILIES:
        features = _factory().GetFeaturesForMol(heavy, includeOnly=family)
        for members in sorted({tuple(sorted(own[at] for at in f.GetAtomIds())) for f in features}):
            if kept.issuperset(members):
                sites.append((f"{family}:{'+'.join(map(str, members))}", family, members))
    return sites


@cache
def _factory() -> Any:
    features = need("rdkit.Chem.ChemicalFeatures", "chem", "Reading molecules")
    folder = need("rdkit.RDConfig", "chem", "Reading molecules").RDDataDir
    return features.BuildFeatureFactory(os.path.join(folder, "BaseFeatures.fdef"))
