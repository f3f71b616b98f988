"""RDKit molecules, and lists of SMILES, that are handed over in Python."""

import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from oofsg.base.errors import InputError
from oofsg.readers.chem.labelling import OPTIONS, Labelling
from oofsg.readers.chem.molecule import Mol, mol_of_mol
from oofsg.readers.chem.molecule_batches import AS_WRITTEN, MOLECULES, Record, read_records
from oofsg.readers.core.plugin import Format, Invalid, Item, ReadState, quoted
from oofsg.readers.core.points import POINTS


@dataclass(frozen=True)
class SmilesList:
    """Marks texts as molecules. In a bare list they would be paths."""

    items: Sequence[object]

    def records(self) -> Iterator[Record | Invalid]:
        for index, item in enumerate(self.items):
            place = f"item {index} of the input"
            if isinstance(item, str):
                yield Record(place, str(item).strip(), "", None)
            else:
                yield Invalid(place, f"{quoted(item)} is no SMILES")


def _recognises(source: object) -> bool:
    chem = sys.modules.get("rdkit.Chem")  # whoever holds a molecule has imported it
    return isinstance(source, SmilesList) or (chem is not None and isinstance(source, chem.Mol))


def _read(given: Mol, context: ReadState) -> Iterator[Item]:
    if isinstance(given, SmilesList):
        yield from read_records(given.records(), context)
        return
    options = context.options
    yield POINTS if options.points else MOLECULES
    try:
        name = _property(given, options.id_column or "_Name", required=bool(options.id_column))
        category = options.class_column and _property(given, options.class_column, required=True)
        mol, checked = mol_of_mol(given)
    except InputError as error:
        yield Invalid(context.place, str(error))
        return
    if not checked:
        context.note(AS_WRITTEN, 1)
    if options.points:
        from oofsg.readers.chem.conformers import points_of_mol

        yield points_of_mol(mol, list(given.GetConformers()), (name, category or None), context)
        return
    yield Labelling.of(options).graph(mol, name, category or None)


def _property(mol: Mol, key: str, *, required: bool) -> str:
    if mol.HasProp(key):
        try:
            return str(mol.GetProp(key)).strip()
        except UnicodeDecodeError:
            raise InputError(f'the property "{key}" is not valid UTF-8') from None
    if required:
        others = ", ".join(f'"{other}"' for other in mol.GetPropNames()) or "none"
        raise InputError(f'the molecule has no property "{key}"; it has {others}')
    return ""


FORMAT: Format[Mol] = Format(
    "RDKit molecules", _recognises, _read, ("id_column", "class_column", *OPTIONS)
)
