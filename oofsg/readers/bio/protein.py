"""Protein structures in PDB and mmCIF, through gemmi: a linear graph of contacts for each chain.

Residue numbers tell how many residues a gap lacks, unless the backbone's C and N are present:
within 2 Å the residues are neighbours, and otherwise at least one is missing. A modified residue
has its parent from the file's own records or gemmi's table. Selenocysteine counts as C, pyrrolysine
as K, and force-field names such as HID as their amino acids.
"""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

from oofsg.base.errors import InputError, need
from oofsg.base.graph import MISSING_LABEL, Graph, Traits
from oofsg.readers.bio.contacts import Residue, contacts
from oofsg.readers.core.inputs import InputFile
from oofsg.readers.core.limits import too_large
from oofsg.readers.core.plugin import Format, Invalid, Item, ReadState

UNKNOWN = "X"

# The classes of Tabei, Okanohara, Hirose and Tsuda, "LGM: Mining Frequent Subgraphs from Linear
# Graphs", section 6.1.
_CLASSES = {
    "aliphatic": "AVLIMC",
    "aromatic": "FWYH",
    "polar": "STNQ",
    "positive": "KR",
    "negative": "DE",
    "special": "GP",
}
_CLASS_OF = {letter: name for name, letters in _CLASSES.items() for letter in letters}
# Selenocysteine, pyrrolysine, and the names that force fields give to states of protonation.
_PARENTS = {
    **dict.fromkeys(["HID", "HIE", "HIP", "HSD", "HSE", "HSP"], "HIS"),
    **dict.fromkeys(["SEC", "CYX", "CYM"], "CYS"),
    **dict.fromkeys(["PYL", "LYN"], "LYS"),
    "ASH": "ASP",
    "GLH": "GLU",
}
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
_HYDROGEN = re.compile(r"\d*H")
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
    needs_all = options.contacts != "ca" or options.min_separation > 1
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
    yield Traits(linear=True)
    try:
        structure = _parsed(text, kind)
        structure.setup_entities()
        chains = _chains(structure, context)
    except (RuntimeError, ValueError, IndexError, InputError) as error:
        cause = " ".join(str(error).split())[:200]
        line = re.match(r"(?:string|data):(\d+)\S*(?: in \S+)? ", cause)
        place = f"{file.name}:{line[1]}" if line else file.name
        yield Invalid(place, f"the structure cannot be read: {cause[line.end() if line else 0 :]}")
        return
    if not any(chains.values()):
        yield Invalid(file.name, "the structure has no chain of amino acids with Cα atoms")
        return
    for chain, residues in chains.items():
        if residues:
            yield _graph(f"{file.stem}:{chain}" if chain else file.stem, residues, context)
        else:
            context.note("chain(s) without amino acids, such as DNA, were passed over", 1)


def _chains(structure: Any, context: ReadState) -> dict[str, list[Residue]]:
    """The amino acids of each polymer chain of the first model."""
    import gemmi

    parents = _PARENTS | {each.res_id.name: each.parent_comp_id for each in structure.mod_residues}
    chains: dict[str, list[Residue]] = defaultdict(list)
    repeated = Counter[str]()
    for chain in structure[0] if len(structure) else ():
        residues = list(chain.first_conformer())
        # Ligands follow their chain, and may be amino acids.
        while residues and residues[-1].entity_type != gemmi.EntityType.Polymer:
            if residues[-1].het_flag == "A" and _letter(residues[-1], parents):
                break
            residues.pop()
        for residue in residues:
            found = chains[chain.name or residue.segment]
            atoms = [atom for atom in residue if atom.name == "CA"]
            if atoms and (letter := _letter(residue, parents)):
                where = f"residue {str(residue.seqid).strip()} of chain {chain.name}"
                if len({atom.altloc for atom in atoms}) < len(atoms):
                    if any(atom.pos.dist(atoms[0].pos) > _CONFORMER_REACH for atom in atoms):
                        raise InputError(f"{where} has two Cα atoms far apart; {_ONE_NAME}")
                    repeated[chain.name or residue.segment] += 1
                found.append(_residue(residue, letter, context.options.contacts))
                if not all(math.isfinite(x) for point in found[-1].points for x in point):
                    raise InputError(f"{where} has no coordinates")
    for name, count in repeated.items():
        if count == len(chains[name]) > 1:
            raise InputError(f"every residue of chain {name} has two Cα atoms; {_ONE_NAME}")
        context.note(_REPEATED, count)
    return chains


def _residue(residue: Any, letter: str, measured: str) -> Residue:
    """Of atoms with one name, the first is used. A residue without a Cβ is measured at its Cα."""
    atoms = {atom.name: atom for atom in reversed(list(residue))}
    if measured == "heavy":
        chosen = [atoms["CA"], *(a for a in atoms.values() if a.name != "CA" and _is_heavy(a))]
    else:
        chosen = [atoms.get(measured.upper(), atoms["CA"])]
    points = [tuple(atom.pos.tolist()) for atom in chosen]
    amine, carbonyl = (tuple(atoms[n].pos.tolist()) if n in atoms else None for n in ("N", "C"))
    return Residue(residue.seqid.num, str(residue.seqid).strip(), letter, points, amine, carbonyl)


def _is_heavy(atom: Any) -> bool:
    """Without its element column, a file's HG21 or HE would be mercury or helium by position."""
    return not atom.is_hydrogen() and not _HYDROGEN.match(atom.name)


def _letter(residue: Any, parents: dict[str, str]) -> str | None:
    """The letter of the amino acid or its parent; None if this is no amino acid."""
    import gemmi

    known = gemmi.find_tabulated_residue(parents.get(residue.name, residue.name))
    if known and known.is_amino_acid():
        letter: str = known.one_letter_code.upper()
        return letter if letter in _CLASS_OF else UNKNOWN
    return UNKNOWN if {"N", "CA", "C"} <= {atom.name for atom in residue} else None


def _graph(name: str, residues: list[Residue], context: ReadState) -> Graph | Invalid:
    numbers, labels = [each.name for each in residues], [each.letter for each in residues]
    if len(set(numbers)) < len(numbers):
        return Invalid(context.place, f'chain "{name}" uses a residue number twice')
    if unknown := labels.count(UNKNOWN):
        context.note("residue(s) have no known parent amino acid and are labelled X", unknown)
    if context.options.residue_labels == "classes":
        labels = [_CLASS_OF.get(letter, UNKNOWN) for letter in labels]
    edges = []
    for a, b in contacts(residues, context.options.cutoff, context.options.min_separation):
        edges.append((a, b, MISSING_LABEL))
        if len(edges) * _BYTES_PER_EDGE > context.limits.memory:
            raise too_large(context.place)
    return Graph(name, numbers, labels, sorted(edges))


def _is_pdb(file: InputFile) -> bool:
    return bool(_PDB_ATOMS.search(file.head) or _PDB_START.search(file.head))


_OPTIONS = ("residue_labels", "contacts", "cutoff", "min_separation")
PDB = Format("PDB", _is_pdb, _read_pdb, _OPTIONS)
MMCIF = Format("mmCIF", lambda file: bool(_MMCIF_START.match(file.head)), _read_mmcif, _OPTIONS)
