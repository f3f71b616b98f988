"""Records how the graphs of one import were labelled, directed, classed and numbered.

The shards alone do not say this. The label `O` may be any oxygen or only a neutral one, and the
class `high` depends on a threshold. Later imports are checked against this record, and queries and
graphs to match are read as it says.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import asdict
from typing import Any

from oofsg.base.options import flag_of
from oofsg.base.quick_dataclass import dataclass
from oofsg.chemistry.atoms import properties_of
from oofsg.readers.core.options import LABELLING, ReadOptions
from oofsg_storage.schema import ImportRecord

_OF_MOLECULES = "atom_labels", "largest_fragment"


@dataclass(frozen=True)
class Meaning:
    """Stores hold its fields by name, so a new field needs a default."""

    labels: dict[str, Any]  # These are the `LABELLING` options that applied, given or not.
    molecules: bool  # Some of the graphs are molecules.
    directed: bool | None  # The user chose this and `linear`, in place of what the format says.
    linear: bool
    has_values: bool  # The shards hold measured numbers in the place of classes.
    threshold: float | None  # It split measured numbers into the classes high and low.
    first_id: int | None = None  # Unnamed graphs count from it. Formats 1 and 2 did not keep it.

    @classmethod
    def of(cls, record: ImportRecord) -> "Meaning":
        """Formats 1 and 2 kept only the options that were given, from which it is derived."""
        if record.meaning is not None:
            return cls(**record.meaning)
        return cls.derived(record.options, molecules=holds_molecules(record))

    @classmethod
    def derived(
        cls, options: Mapping[str, Any], *, molecules: bool, applied: Collection[str] = LABELLING
    ) -> "Meaning":
        """From `ImportRecord.options`, and the names of the options that the formats take."""
        given = options["read"]
        names = {*applied, *given, "ignore_labels"} - {*_OF_MOLECULES}
        names |= {*_OF_MOLECULES} if molecules else set()
        labels = {name: given.get(name, _default(name)) for name in LABELLING if name in names}
        threshold = given.get("threshold")
        has_values = "value_column" in given and threshold is None
        return cls(labels, molecules, options["directed"], options["linear"], has_values, threshold)

    def store_in(self, record: ImportRecord) -> None:
        record.meaning = asdict(self)

    @property
    def chose_direction(self) -> bool:
        return self.linear or self.directed is not None

    def labels_atoms_unlike(self, other: "Meaning") -> bool:
        if not (self.molecules and other.molecules):
            return False
        own, others = self.labels["atom_labels"], other.labels["atom_labels"]
        return properties_of(own) != properties_of(others)

    def differences(self, other: "Meaning") -> Iterator[tuple[str, str]]:
        """For each option that applies to both and differs, the words for this and the other."""
        for name in LABELLING:
            own, others = self.labels.get(name), other.labels.get(name)
            if name == "atom_labels":
                differs = self.labels_atoms_unlike(other)
            elif name == "points":  # Points and graphs are told apart by their traits.
                differs = None not in (own, others) and own != others
            elif name == "vertex_label" and _means_ids(own) != _means_ids(others):
                differs = True  # Ids can serve as labels in every format.
            else:
                differs = name in self.labels and name in other.labels and own != others
            if differs:
                yield _with_option(name, own), _with_option(name, others)
        if None not in (self.threshold, other.threshold) and self.threshold != other.threshold:
            yield (
                _with_option("threshold", self.threshold),
                _with_option("threshold", other.threshold),
            )


def holds_molecules(record: ImportRecord) -> bool:
    return any(traits.get("molecules") for traits in record.traits)


def labelling_of(meanings: Sequence[Meaning]) -> dict[str, Any]:
    """The options under which further graphs are read to be compared with these imports.

    They are those of the last import, but molecules are labelled like the last molecules.
    """
    last = [each for each in meanings if each.molecules][-1:]
    labels = {name: each.labels[name] for each in last for name in _OF_MOLECULES}
    labels |= meanings[-1].labels if meanings else {}
    return {name: value for name, value in labels.items() if value != _default(name)}


def _default(name: str) -> object:
    return getattr(ReadOptions, name)


def _means_ids(vertex_label: str | None) -> bool:
    return ReadOptions(vertex_label=vertex_label).labels_are_ids


def _with_option(name: str, value: object) -> str:
    if value is None or value is False:
        return f"without {flag_of(name)}"
    shown = "" if value is True else f" {value}"
    return f"with {flag_of(name)}{shown.removesuffix('.0') if isinstance(value, float) else shown}"
