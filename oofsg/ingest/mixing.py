"""Checks that the labels and classes of a new import mean the same as those already in the store.

A mixture whose results would be wrong, such as molecules read with different --atom-labels, is
refused. A mixture that may be intended, such as two assays with a threshold each, gets a warning.
"""

import warnings

from oofsg.base.errors import InputError, InputWarning, StoreError
from oofsg.readers.core.plugin import printable
from oofsg.shards.meaning import Meaning
from oofsg_storage.database import Database
from oofsg_storage.schema import ImportRecord


class OtherAtomLabels(StoreError):
    """Unlike a fault of the disk, this ends an import for good."""


def refuse_other_atom_labels(database: Database, meaning: Meaning) -> None:
    """A store keeps to one meaning of its atom labels, as a pattern's SMARTS spells it out."""
    for held in map(Meaning.of, database.catalog.imports.values()):
        if held.labels_atoms_unlike(meaning):
            raise OtherAtomLabels(
                f"{database.path} holds molecules that were read with --atom-labels "
                f"{held.labels['atom_labels']}, and atoms labelled otherwise would not match "
                "them. Give that, or use another store."
            )


def refuse_values_with_classes(database: Database, record: ImportRecord) -> None:
    records = [*database.catalog.imports.values(), record]
    has_classes = any(each.classes != {} for each in records)
    if has_classes and any(Meaning.of(each).has_values for each in records):
        raise InputError(
            f"{database.path} would hold both graphs with classes and graphs with values, which "
            "no test can compare. Read this input as the earlier ones were, or use another store."
        )


def refuse_points_with_graphs(database: Database, record: ImportRecord) -> None:
    records = [*database.catalog.imports.values(), record]
    if len({"points" in traits for each in records for traits in each.traits}) > 1:
        raise InputError(
            f"{database.path} would hold both sets of points and graphs with edges, which no run "
            "can mine together. Give --points for every import or for none, or use another store."
        )


def warn_of_mixture(database: Database, meaning: Meaning) -> None:
    """The input is about to become the store's next import."""
    for difference in differences(database, meaning):
        message = (
            f"{difference}, so the same label or class may mean two things in this store. "
            f"`oofsg drop --import {len(database.catalog.imports) + 1}` takes this import back"
        )
        warnings.warn(message, InputWarning, stacklevel=1)


def differences(database: Database, meaning: Meaning) -> list[str]:
    """How earlier imports were read differently. Each difference names the first that has it."""
    found: dict[tuple[str, str], int] = {}
    for number, record in enumerate(database.catalog.imports.values(), 1):
        for pair in Meaning.of(record).differences(meaning):
            found.setdefault(pair, number)
    return [
        printable(f"import {number} was read {held} and this input {given}")
        for (held, given), number in found.items()
    ]
