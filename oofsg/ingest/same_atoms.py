"""Keeps a store to one meaning of its atom labels: `O` is any oxygen, or a neutral one."""

from oofsg.base.errors import StoreError
from oofsg.chemistry.atoms import properties_of
from oofsg.readers.core.options import ReadOptions
from oofsg_storage.database import Database


def refuse_other_atom_labels(database: Database, options: ReadOptions) -> None:
    for record in database.catalog.imports.values():
        held = record.options["read"].get("atom_labels", ReadOptions.atom_labels)
        is_molecules = any(traits.get("molecules") for traits in record.traits)
        if is_molecules and properties_of(held) != properties_of(options.atom_labels):
            raise StoreError(
                f"{database.path} holds molecules that were read with --atom-labels {held}, and "
                "atoms labelled otherwise would not match them. Give that, or use another store."
            )
