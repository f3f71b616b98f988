"""Reads structures in PDB and mmCIF format, through the library gemmi.

Each chain of protein or RNA becomes a linear graph whose vertices are residues and whose edges are
contacts, or with --points a set of points. Only the first model is read.
"""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import accumulate, compress
from typing import Any

from oofsg.base.errors import InputError, UsageError, need
from oofsg.base.graph import MISSING_LABEL, Graph, Place, Traits
from oofsg.readers.bio.contacts import Residue, contacts
from oofsg.readers.bio.residues import (
    CLASS_OF,
    NUCLEOTIDES,
    PARENTS,
    UNKNOWN,
    UNKNOWN_NUCLEOTIDE,
    amino_acid_of,
    is_nucleotide,
    measured,
    nucleotide_of,
)
from oofsg.readers.bio.selection import Ligands, ResidueList
from oofsg.readers.core import points
from oofsg.readers.core.inputs import InputFile
from oofsg.readers.core.limits import too_large
from oofsg.readers.core.options import ReadOptions
from oofsg.readers.core.plugin import Format, Invalid, Item, ReadState

_ATOM = re.compile(r"(ATOM  |HETATM|ATOM \d).{24}([ \d-]{3}\d\.\d{3}| *-?\d+\.\d* *){3}")
_SHIFTED_ATOM = re.compile(r"[^A-Z]+(ATOM  |HETATM)")
_PDB_START = re.compile(r"^(HEADER {4}\S|CRYST1 +\d|SEQRES +\d|REMARK [ \d]{2}\d )", re.MULTILINE)
_PDB_ATOMS = re.compile(f"^{_ATOM.pattern}", re.MULTILINE)
_MMCIF_START = re.compile(r"(\s*#.*\n)*\s*data_\S*\s+(#.*\s+)*(_|loop_)", re.IGNORECASE)
_STANDARD = {
    *("ALA", "ARG", "ASN", "ASP", "CYS", "GLN", "GLU", "GLY", "HIS", "ILE"),
    *("LEU", "LYS", "MET", "PHE", "PRO", "SER", "THR", "TRP", "TYR", "VAL"),
}
_OPTIONAL_COLUMNS = {
    **dict.fromkeys(["label_alt_id", "label_asym_id", "type_symbol"], "."),
    **dict.fromkeys(["id", "occupancy", "B_iso_or_equiv"], "1"),
}
_USED_RECORDS = ("ATOM", "HETATM", "TER", "MODRES", "SEQRES")
_REPEATED = "residue(s) repeat atoms without a conformer's letter; the first is used"
_ONE_NAME = "give each chain its own letter, and end each model with ENDMDL"
_BYTES_PER_EDGE = 200
# In Å. Two Cα atoms of one residue that are further apart are no conformers: the file holds
# several chains or models under one name.
_CONFORMER_REACH = 5.0


def _read_pdb(file: InputFile, context: ReadState) -> Iterator[Item]:
    gemmi = need("gemmi", "bio", "Reading protein structures")
    text = _first_model(file, context)
    if isinstance(text, Invalid):
        yield text
    else:
        yield from _read_structure(text, gemmi.CoorFormat.Pdb, file, context)


def _read_mmcif(file: InputFile, context: ReadState) -> Iterator[Item]:
    gemmi = need("gemmi", "bio", "Reading protein structures")
    yield from _read_structure(file.text(expansion=20), gemmi.CoorFormat.Mmcif, file, context)


def _first_model(file: InputFile, context: ReadState) -> str | Invalid:
    """The lines that matter, so that a trajectory needs no more memory than one frame."""
    kept: list[str] = []
    ended, options = False, context.options
    needs_all = options.contacts != "ca" or options.min_separation > 1 or options.near_ligand
    for number, line in enumerate(file.lines(), 1):
        is_standard = line[17:20] in _STANDARD and line.startswith("ATOM  ")
        if is_standard and not needs_all and "CA" not in line[12:16]:
            continue  # most lines, and of no use
        record = line[:6].upper()
        is_atom = record.startswith(("ATOM", "HETATM"))
        if record == "ENDMDL":
            break
        if is_atom and ended:
            context.note("PDB file(s) have atoms after END, which are passed over", 1)
            break
        # gemmi would read a damaged coordinate as 0.
        if not _ATOM.match(line) if is_atom else _SHIFTED_ATOM.match(line):
            return Invalid(f"{file.name}:{number}", "the atom has no x, y, z in columns 31 to 54")
        ended = ended or record.strip() == "END"
        if record.startswith(_USED_RECORDS):
            kept.append(line[:80].rstrip())
            if len(kept) * 600 > context.limits.memory:
                raise too_large(file.name, "this structure")
    return "\n".join(kept) + "\n"


def _parsed(text: str, kind: Any) -> Any:
    """As `gemmi.read_structure_string`, which releases before 0.7.4 lack."""
    import gemmi

    if kind == gemmi.CoorFormat.Pdb:
        structure = gemmi.read_pdb_string(text)
    else:
        first, *others = gemmi.cif.read_string(text)
        if any(block.find_values("_atom_site.id") for block in others):
            raise InputError("several data blocks have coordinates; give each its own file")
        _complete_atoms(first)
        structure = gemmi.make_structure_from_block(first)
    structure.merge_chain_parts()
    return structure


def _complete_atoms(block: Any) -> None:
    """Add columns that programs for prediction leave out, and without which gemmi sees no atoms."""
    atoms = block.find_mmcif_category("_atom_site.")
    if not len(atoms) or atoms.loop is None:
        return
    present = {tag.lower() for tag in atoms.tags}
    for name, value in _OPTIONAL_COLUMNS.items():
        if f"_atom_site.{name}".lower() not in present:
            atoms.loop.add_columns([f"_atom_site.{name}"], value)


def _read_structure(text: str, kind: Any, file: InputFile, context: ReadState) -> Iterator[Item]:
    options = context.options
    if options.points == "atoms":
        raise UsageError(
            f"{file.name}: --points atoms is for molecules. A structure's points are its residues, "
            "which --points features reads and --contacts places."
        )
    yield points.POINTS if options.points else Traits(linear=True)
    wanted = None if options.residues is None else ResidueList(options.residues)
    ligands = None
    try:
        structure = _parsed(text, kind)
        structure.setup_entities()
        if options.near_ligand is not None and len(structure):
            ligands = Ligands(structure[0], options.near_ligand, options.ligand_distance)
        chains = _chains(structure, ligands, context)
    except (RuntimeError, ValueError, IndexError, InputError) as error:
        cause = " ".join(str(error).split())[:200]
        line = re.match(r"(?:string|data):(\d+)\S*(?: in \S+)? ", cause)
        place = f"{file.name}:{line[1]}" if line else file.name
        yield Invalid(place, f"the structure cannot be read: {cause[line.end() if line else 0 :]}")
        return
    if fault := _lack(chains, ligands, options):
        yield Invalid(file.name, fault)
        return
    for chain, residues in chains.items():
        if not residues:
            context.note("chain(s) without amino acids or RNA, such as DNA, were passed over", 1)
        elif not any(each.is_near for each in residues):
            context.note("chain(s) with no residue near the ligand were passed over", 1)
        else:
            yield _graph(f"{file.stem}:{chain}" if chain else file.stem, residues, wanted, context)


def _lack(
    chains: dict[str, list[Residue]], ligands: Ligands | None, options: ReadOptions
) -> str | None:
    """Why the structure gives no graph at all, if so."""
    if not any(chains.values()):
        return "the structure has no chain of amino acids with Cα atoms, or of RNA with C1' atoms"
    if ligands is None or any(each.is_near for chain in chains.values() for each in chain):
        return None
    return ligands.lack(str(options.near_ligand)) or (
        f"no residue is within {options.ligand_distance:g} Å of the ligand; raise --ligand-distance"
    )


def _chains(
    structure: Any, ligands: Ligands | None, context: ReadState
) -> dict[str, list[Residue]]:
    """The amino acids or nucleotides of each polymer chain of the first model."""
    parents = PARENTS | {each.res_id.name: each.parent_comp_id for each in structure.mod_residues}
    chains: dict[str, list[Residue]] = defaultdict(list)
    repeated = Counter[str]()
    for chain in structure[0] if len(structure) else ():
        for residue in _polymer_of(chain, parents):
            found = chains[chain.name or residue.segment]
            atoms = [atom for atom in residue if atom.name == "CA"]
            if not (letter := amino_acid_of(residue, parents) if atoms else None):
                atoms = [atom for atom in residue if atom.name in ("C1'", "C1*")]
                letter = nucleotide_of(residue, parents) if atoms else None
            if not letter:
                continue
            where = f"residue {str(residue.seqid).strip()} of chain {chain.name}"
            if len({atom.altloc for atom in atoms}) < len(atoms):
                if any(atom.pos.dist(atoms[0].pos) > _CONFORMER_REACH for atom in atoms):
                    raise InputError(f"{where} has two {_centre(letter)} far apart; {_ONE_NAME}")
                repeated[chain.name or residue.segment] += 1
            found.append(measured(residue, letter, context.options.contacts))
            if not all(math.isfinite(x) for point in found[-1].points for x in point):
                raise InputError(f"{where} has no coordinates")
            if ligands and not ligands.are_near(residue):
                found[-1] = found[-1]._replace(is_near=False)
    for name, count in repeated.items():
        if count == len(chains[name]) > 1:
            atoms_of = _centre(chains[name][0].letter)
            raise InputError(f"every residue of chain {name} has two {atoms_of}; {_ONE_NAME}")
        context.note(_REPEATED, count)
    return {name: _without_cofactors(residues) for name, residues in chains.items()}


def _polymer_of(chain: Any, parents: dict[str, str]) -> list[Any]:
    """Ligands follow their chain, and may be amino acids."""
    import gemmi

    residues = list(chain.first_conformer())
    while residues and (last := residues[-1]).entity_type != gemmi.EntityType.Polymer:
        if last.het_flag == "A" and (
            amino_acid_of(last, parents) or nucleotide_of(last, parents) in NUCLEOTIDES
        ):
            break
        residues.pop()
    return residues


def _without_cofactors(residues: list[Residue]) -> list[Residue]:
    """Nucleotides count only in a chain that is mostly RNA. In a protein they are ligands."""
    amino_acids = [each for each in residues if not is_nucleotide(each.letter)]
    is_rna = sum(each.letter in NUCLEOTIDES for each in residues) > len(amino_acids)
    return residues if is_rna else amino_acids


def _centre(letter: str) -> str:
    return "C1' atoms" if is_nucleotide(letter) else "Cα atoms"


def _graph(
    name: str, residues: list[Residue], wanted: ResidueList | None, context: ReadState
) -> Graph | Invalid:
    options = context.options
    if len({each.name for each in residues}) < len(residues):
        return Invalid(context.place, f'chain "{name}" uses a residue number twice')
    chosen = [each.is_near and (wanted is None or each in wanted) for each in residues]
    kept = list(compress(residues, chosen))
    labels = [each.letter for each in kept]
    if unknown := labels.count(UNKNOWN):
        context.note("residue(s) have no known parent amino acid and are labelled X", unknown)
    if unknown := labels.count(UNKNOWN_NUCLEOTIDE):
        context.note("nucleotide(s) have no known parent and are labelled rN", unknown)
    if not kept:
        context.note("chain(s) have none of --residues, and count as empty graphs", 1)
    if options.residue_labels == "classes":
        labels = [CLASS_OF.get(letter, letter) for letter in labels]
    if options.points:
        places = [Place(*each.points[0]) for each in kept]
        return Graph(name, [_point_id(each) for each in kept], labels, (), None, places)
    edges, position = [], list(accumulate(chosen, initial=0))
    # All residues take part, since those that are left out still lie between the others.
    for a, b in contacts(residues, options.cutoff, options.min_separation):
        if chosen[a] and chosen[b]:
            edges.append((position[a], position[b], MISSING_LABEL))
        if len(edges) * _BYTES_PER_EDGE > context.limits.memory:
            raise too_large(context.place)
    return Graph(name, [each.name for each in kept], labels, sorted(edges))


def _point_id(residue: Residue) -> str:
    """As HIS57. A name that ends in a digit is kept apart from the number."""
    return f"{residue.compound}{'_' * residue.compound[-1:].isdigit()}{residue.name}"


def _is_pdb(file: InputFile) -> bool:
    return bool(_PDB_ATOMS.search(file.head) or _PDB_START.search(file.head))


_OPTIONS = (
    "residue_labels",
    "contacts",
    "cutoff",
    "min_separation",
    "residues",
    "near_ligand",
    "ligand_distance",
    "points",
)
PDB = Format("PDB", _is_pdb, _read_pdb, _OPTIONS)
MMCIF = Format("mmCIF", lambda file: bool(_MMCIF_START.match(file.head)), _read_mmcif, _OPTIONS)
