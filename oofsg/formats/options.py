"""What to read, and what reading may use."""

import os
from dataclasses import dataclass, fields
from numbers import Integral, Real

from oofsg._errors import UsageError
from oofsg._units import set_switches
from oofsg.formats.given_classes import GivenClasses

COMMON_OPTIONS = frozenset({"format", "encoding", "ignore_labels", "skip_invalid", "classes"})
"""Options that apply to every format. Each format lists the others that it takes."""

SIDE_FILE_OPTIONS: frozenset[str] = frozenset({"classes"})
"""Options whose value is the path of a further input file."""

LABELLING = (
    "vertex_label",
    "edge_label",
    "ignore_labels",
    "residue_labels",
    "cutoff",
    "min_separation",
)
"""Patterns mean something only in graphs that are labelled and joined as the mined ones were."""


def is_encoding(name: str) -> bool:
    """Python's codecs include some that are not for files, such as zlib and punycode."""
    try:
        return "<\n".encode(name).decode(name, "replace") == "<\n" and name.lower() != "punycode"
    except (LookupError, TypeError, ValueError):
        return False


@dataclass(frozen=True)
class ReadOptions:
    """Everything that changes what is read. Each field has a flag in `cli/read_options.py`."""

    format: str | None = None  # None: recognise it by content
    encoding: str | None = None  # None: recognise it by content
    vertex_label: str | None = None
    edge_label: str | None = None
    ignore_labels: str | None = None  # "vertex", "edge" or "all"
    class_column: str | None = None
    classes: str | GivenClasses | None = None  # a str is the path of a table of names and classes
    id_column: str | None = None
    source_column: str | None = None
    target_column: str | None = None
    smiles_column: str | None = None
    residue_labels: str = "classes"  # or "amino-acids"
    cutoff: float = 5.0  # ångström between the Cα atoms of a contact
    min_separation: int = 1
    graph_property: str | None = None  # this and the next three say what makes a graph in Neo4j
    components: bool = False
    query: str | None = None
    exported_from: str | None = None  # the id of a store
    skip_invalid: bool = False

    def __post_init__(self) -> None:
        self._check_contacts()
        self._make_plain()
        if isinstance(self.classes, os.PathLike):
            object.__setattr__(self, "classes", os.fsdecode(self.classes))
        elif not isinstance(self.classes, str | GivenClasses | None):
            object.__setattr__(self, "classes", GivenClasses(self.classes))
        if isinstance(self.classes, GivenClasses) and self.class_column is not None:
            raise UsageError("Give only one of class_column and a mapping or sequence of classes.")
        if self.ignore_labels not in (None, "vertex", "edge", "all"):
            raise UsageError(
                f"--ignore-labels takes vertex, edge or all, not {self.ignore_labels!r}"
            )
        for kind, label in ("vertex", self.vertex_label), ("edge", self.edge_label):
            if label is not None and self.ignores(kind):
                raise UsageError(f"--{kind}-label contradicts --ignore-labels {self.ignore_labels}")
        if self.encoding is not None and not is_encoding(self.encoding):
            raise UsageError(
                f"--encoding {self.encoding} is not known. Try utf-8, utf-16 or cp1252."
            )

    def _make_plain(self) -> None:
        """A store can hold no NumPy value."""
        set_switches(self, "components", "skip_invalid")
        object.__setattr__(self, "cutoff", float(self.cutoff))
        object.__setattr__(self, "min_separation", int(self.min_separation))
        for name in (field.name for field in fields(self) if field.type in (str, str | None)):
            value = getattr(self, name)
            if name.endswith("_column") and type(value) is int:
                value = str(value)
            if not isinstance(value, str | None):
                raise UsageError(f"{name} takes a str, not {type(value).__name__}")
            object.__setattr__(self, name, value if value is None else str(value))

    def _check_contacts(self) -> None:
        if self.residue_labels not in ("classes", "amino-acids"):
            raise UsageError(
                f"--residue-labels takes classes or amino-acids, not {self.residue_labels!r}"
            )
        if not (isinstance(self.cutoff, Real) and 0 < float(self.cutoff) < float("inf")):
            raise UsageError(f"--cutoff takes a distance in Å above 0, not {self.cutoff!r}")
        if not (isinstance(self.min_separation, Integral) and self.min_separation >= 1):
            raise UsageError(
                f"--min-separation takes a whole number from 1, not {self.min_separation!r}"
            )

    def ignores(self, kind: str) -> bool:
        """Whether "vertex" or "edge" labels will be erased, so that a reader need not find any."""
        return self.ignore_labels in (kind, "all")

    def refuse_without_input(self) -> None:
        for name in self.given():
            flag = name.replace("_", "-")
            raise UsageError(f"--{flag} says how to read an input, and none is given.")

    def given(self) -> dict[str, object]:
        """The options that differ from their defaults."""
        values = ((field, getattr(self, field.name)) for field in fields(self))
        return {field.name: value for field, value in values if value != field.default}


@dataclass(frozen=True)
class ReadLimits:
    """Resources. They never change what is read."""

    threads: int
    memory: int  # bytes on top of what the process holds at the start, worker processes included
    scratch: str  # a folder for temporary files
