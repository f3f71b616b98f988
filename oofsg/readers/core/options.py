"""`ReadOptions` say how an input is read, and `ReadLimits` which resources reading may use.

Each field of `ReadOptions` is also a flag of the command line and a keyword in Python. The limits
must never change which graphs are read.
"""

import os
from collections.abc import Callable
from dataclasses import fields
from numbers import Real

from oofsg.base.errands import Errands
from oofsg.base.errors import UsageError
from oofsg.base.options import Group, check_values, flag_of, option
from oofsg.base.quick_dataclass import dataclass
from oofsg.base.units import plain_real, plain_whole
from oofsg.readers.core.given_classes import GivenClasses

COMMON_OPTIONS = frozenset(
    {"format", "encoding", "ignore_labels", "skip_invalid", "classes", "class_from"}
)
"""Options that apply to every format. Each format lists the others that it takes."""

SIDE_FILE_OPTIONS: frozenset[str] = frozenset({"classes"})
"""Options whose value is the path of a further input file."""

LABELLING = (
    "vertex_label",
    "edge_label",
    "ignore_labels",
    "label_words",
    "atom_labels",
    "largest_fragment",
    "residue_labels",
    "contacts",
    "cutoff",
    "min_separation",
    "points",
    "coordinates",
    "residues",
    "near_ligand",
    "ligand_distance",
)
"""Patterns mean something only in graphs that are labelled and joined as the mined ones were."""


def is_encoding(name: str) -> bool:
    """Python's codecs include some that are not for files, such as zlib and punycode."""
    try:
        return "<\n".encode(name).decode(name, "replace") == "<\n" and name.lower() != "punycode"
    except (LookupError, TypeError, ValueError):
        return False


def plain_distance(name: str, value: object) -> float:
    if not (isinstance(value, Real) and 0 < float(value) < float("inf")):
        raise UsageError(f"{flag_of(name)} takes a distance in Å above 0, not {value!r}")
    distance: float = plain_real(value)
    return distance


@dataclass(frozen=True)
class ReadOptions:
    """Everything that changes what is read."""

    format: str | None = option(None, "Input format.", "NAME", shown_default="by content")
    encoding: str | None = option(None, "Text encoding.", "NAME", shown_default="by content")
    vertex_label: str | None = option(None, "Attribute or column of vertex labels.", "ATTR")
    edge_label: str | None = option(None, "Attribute or column of edge labels.", "ATTR")
    ignore_labels: str | None = option(
        None, "Read these labels as 0, to mine by structure.", choices=("vertex", "edge", "all")
    )
    label_words: str | None = option(
        None,
        "In t/v/e text and DOT, a label is all its words, or the first.",
        choices=("all", "first"),
        shown_default="by content",
    )
    class_column: str | None = option(
        None,
        "Column or attribute of graph classes.",
        "NAME",
        group=Group.CLASSES,
        accepts="str | int | None",
    )
    classes: str | GivenClasses | None = option(
        None,
        "Table of graph names and classes, or a list of classes.",
        "FILE",
        group=Group.CLASSES,
        accepts="Classes | None",
    )
    class_from: str | None = option(
        None,
        "The class follows the graph's name, or names its folder or its file.",
        choices=("header", "folder", "file"),
        group=Group.CLASSES,
    )
    value_column: str | None = option(
        None,
        "Column or attribute of a measured number.",
        "NAME",
        group=Group.CLASSES,
        accepts="str | int | None",
    )
    threshold: float | None = option(
        None, "Split those numbers into classes high and low.", "X", group=Group.CLASSES
    )
    id_column: str | None = option(
        None, "Column or property that names the graphs.", "NAME", accepts="str | int | None"
    )
    source_column: str | None = option(
        None, "Column of an edge table's sources.", "NAME", accepts="str | int | None"
    )
    target_column: str | None = option(
        None, "Column of an edge table's targets.", "NAME", accepts="str | int | None"
    )
    smiles_column: str | None = option(
        None,
        "Column of SMILES, by heading or number.",
        "NAME",
        group=Group.MOLECULES,
        accepts="str | int | None",
    )
    atom_labels: str = option(
        "element",
        "Any of element, aromatic, charge, hydrogens and ring, joined by commas.",
        "LIST",
        shown_default="element",
        group=Group.MOLECULES,
    )
    largest_fragment: bool = option(False, "Leave out salts and solvents.", group=Group.MOLECULES)
    residue_labels: str = option(
        "classes",
        "Label a protein's residues by six classes or twenty letters.",
        choices=("classes", "amino-acids"),
        shown_default="classes",
        group=Group.MOLECULES,
    )
    contacts: str = option(
        "ca",
        "Measure between residues' Cα, Cβ, nearest heavy atoms or side chains' centres.",
        choices=("ca", "cb", "heavy", "side-chain"),
        shown_default="ca",
        group=Group.MOLECULES,
    )
    cutoff: float = option(
        5.0,
        "Join residues this close, in Å; with --geometric, a pattern's width.",
        "DISTANCE",
        shown_default="5",
        group=Group.MOLECULES,
    )
    min_separation: int = option(
        1,
        "Join only residues at least N apart in the chain.",
        "N",
        least=1,
        shown_default="1",
        group=Group.MOLECULES,
    )
    residues: str | None = option(
        None,
        "Keep only these residues, such as CYS,HIS or 57,190-200.",
        "LIST",
        group=Group.MOLECULES,
    )
    near_ligand: str | None = option(
        None,
        "Keep only residues near these ligands, such as ZN, or any.",
        "LIST",
        group=Group.MOLECULES,
    )
    ligand_distance: float = option(
        5.0, "How near that is, in Å.", "DISTANCE", shown_default="5", group=Group.MOLECULES
    )
    points: str | None = option(
        None,
        "Read points in space: features and residues, or a molecule's atoms.",
        choices=("features", "atoms"),
        shown_default="features, with --geometric",
        group=Group.MOLECULES,
    )
    coordinates: str | None = option(
        None,
        "Attributes or columns of the points' coordinates.",
        "LIST",
        shown_default="x,y,z",
        group=Group.MOLECULES,
    )
    graph_property: str | None = option(
        None, "In Neo4j, each value of this node property is a graph.", "NAME", group=Group.NEO4J
    )
    components: bool = option(False, "In Neo4j and DOT, each connected component is a graph.")
    query: str | None = option(
        None, "In Neo4j, read the edge rows of this query.", "CYPHER", group=Group.NEO4J
    )
    exported_from: str | None = option(
        None, "In Neo4j, read this store's exported graphs.", "ID", group=Group.NEO4J
    )
    skip_invalid: bool = option(False, "Skip broken graphs, and list them.")

    def __post_init__(self) -> None:
        check_values(self)
        self._make_storable()
        self._check_points()
        if isinstance(self.classes, os.PathLike):
            object.__setattr__(self, "classes", os.fsdecode(self.classes))
        elif not isinstance(self.classes, str | GivenClasses | None):
            object.__setattr__(self, "classes", GivenClasses(self.classes))
        if isinstance(self.classes, GivenClasses) and self.class_column is not None:
            raise UsageError("Give only one of class_column and a mapping or sequence of classes.")
        if self.class_from and (self.classes is not None or self.class_column is not None):
            raise UsageError("Give only one of --class-from, --classes and --class-column.")
        for kind, label in ("vertex", self.vertex_label), ("edge", self.edge_label):
            if label is not None and self.ignores(kind):
                raise UsageError(f"--{kind}-label contradicts --ignore-labels {self.ignore_labels}")
        if self.encoding is not None and not is_encoding(self.encoding):
            raise UsageError(
                f"--encoding {self.encoding} is not known. Try utf-8, utf-16 or cp1252."
            )

    def _make_storable(self) -> None:
        """A store can hold no NumPy value."""
        for name in "cutoff", "ligand_distance":
            object.__setattr__(self, name, plain_distance(name, getattr(self, name)))
        for name in (field.name for field in fields(self) if field.type in (str, str | None)):
            value = getattr(self, name)
            if name.endswith("_column") and type(plain_whole(value)) is int:
                value = str(value)
            if not isinstance(value, str | None):
                raise UsageError(f"{name} takes a str, not {type(value).__name__}")
            object.__setattr__(self, name, value if value is None else str(value))

    def _check_points(self) -> None:
        if self.ligand_distance != ReadOptions.ligand_distance and self.near_ligand is None:
            raise UsageError("--ligand-distance needs --near-ligand, to name the ligand.")
        if self.points is None:
            return
        if self.cutoff != ReadOptions.cutoff:
            raise UsageError(
                "Points are read without edges, so --cutoff belongs to the run. "
                "Give it together with --geometric."
            )
        for name in "min_separation", "edge_label":
            if getattr(self, name) != getattr(ReadOptions, name):
                raise UsageError(f"Points have no edges, so leave out {flag_of(name)}.")
        if self.contacts == "heavy":
            raise UsageError(
                "--contacts heavy gives a residue no single place. For points, give --contacts "
                "ca, cb or side-chain."
            )

    def ignores(self, kind: str) -> bool:
        """Whether "vertex" or "edge" labels will be erased, so that a reader need not find any."""
        return self.ignore_labels in (kind, "all")

    @property
    def labels_are_ids(self) -> bool:
        return (self.vertex_label or "").lower() == "id"

    def refuse_without_input(self) -> None:
        for name in self.given():
            raise UsageError(f"{flag_of(name)} says how to read an input, and none is given.")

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
    kept: str | None = None  # a folder whose files outlast a stop, for this very input alone
    errands: Errands | None = None  # on a cluster
    while_waiting: Callable[[], None] | None = None  # for a server; it raises at the time limit
