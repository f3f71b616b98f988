"""`Collection`: the graphs that a run covers, as a list of the shards that hold them.

A run covers the imports that its store held when the run began. A collection has the totals,
classes and traits of those imports, and loads a shard only when asked.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any
from weakref import WeakKeyDictionary

from oofsg.base.graph import Graph, Traits, graphs_of
from oofsg.base.quick_dataclass import dataclass
from oofsg.shards.meaning import Meaning, labelling_of
from oofsg.shards.parts import Piece, ShardRef
from oofsg_storage.database import Database
from oofsg_storage.schema import ImportRecord, ShardRecord

MOST_CLASSES = 1000

_remembered = WeakKeyDictionary[Database, dict[ImportRecord, list[tuple[Piece, int]]]]()


def piece_of(database: Database, number: int, shard: ShardRecord) -> tuple[Piece, int]:
    """A stored shard as a `Piece`, numbered within its import, and its number of graphs."""
    facts = shard.rows, shard.mirrored, shard.by_vertex, shard.vertices
    return Piece(number, database.locate(shard.block), *facts), shard.graphs


def remember(database: Database, record: ImportRecord, pieces: list[tuple[Piece, int]]) -> None:
    """Cache the pieces of a finished import. They never change, and take 0.1 ms each to load."""
    _remembered.setdefault(database, {})[record] = pieces


def _pieces_of(database: Database, record: ImportRecord) -> list[tuple[Piece, int]]:
    if record not in _remembered.get(database, ()):
        pieces = []
        for number, shard in record.shards.items():
            pieces.append(piece_of(database, number, shard))
            if number % 512 == 0:  # so also once in each small import
                database.trim()
        remember(database, record, pieces)
    return _remembered[database][record]


def shards_of(stored: Iterable[tuple[Piece, int]]) -> list[ShardRef]:
    """Group pieces into shards. A piece with no graphs continues the large graph before it."""
    groups: list[tuple[list[Piece], int]] = []
    for piece, graphs in stored:
        if graphs:
            groups.append(([], graphs))
        groups[-1][0].append(piece)
    return [ShardRef(at, tuple(pieces), graphs) for at, (pieces, graphs) in enumerate(groups)]


@dataclass(frozen=True)
class Collection:
    """The graphs of a store's first imports."""

    imports: int
    shards: list[ShardRef]
    graphs: int
    traits: list[Traits]
    classes: dict[str, int]  # empty if there are none, or too many to be categories
    measured: bool = False  # whether the shards hold numbers in the classes' place
    meanings: tuple[Meaning, ...] = ()  # of each import
    edition: int = 0  # It changes when a dropped import leaves its place to other graphs.

    @classmethod
    def of(cls, database: Database, imports: int | None = None) -> "Collection":
        records = list(database.catalog.imports.values())[:imports]
        stored: list[tuple[Piece, int]] = []
        classes: Counter[str] = Counter()
        for record in records:
            classes.update(record.classes or {})
            before, own = len(stored), _pieces_of(database, record)
            stored += (
                [(piece._replace(number=before + piece.number), graphs) for piece, graphs in own]
                if before
                else own
            )
        if len(classes) > MOST_CLASSES or any(record.classes is None for record in records):
            classes.clear()
        traits = [Traits(**declared) for record in records for declared in record.traits]
        graphs = sum(record.graphs for record in records)
        shards = shards_of(stored)
        meanings = tuple(map(Meaning.of, records))
        measured = any(meaning.has_values for meaning in meanings)
        edition = records[-1].edition if records else 0
        sizes = dict(sorted(classes.items()))
        return cls(len(records), shards, graphs, traits, sizes, measured, meanings, edition)

    @property
    def labelling(self) -> dict[str, Any]:
        """The read options that label further graphs, or a query, as these graphs are labelled."""
        # A table of points is read as one without --points too.
        return ({"points": "features"} if self.points else {}) | labelling_of(self.meanings)

    def exported_id(self, store_id: str) -> str:
        """The id under which a database keeps these graphs, each by its place among them."""
        return f"{store_id}-{self.edition}" if self.edition else store_id

    @property
    def classified(self) -> int:
        """The graphs that have a class. The others are in no test and no complement."""
        return sum(self.classes.values())

    @property
    def molecules(self) -> bool:
        return bool(self.traits) and all(traits.molecules for traits in self.traits)

    @property
    def points(self) -> bool:
        """Whether the graphs are sets of points. A store holds only such, or none."""
        return any(traits.points for traits in self.traits)

    def common_traits(self) -> Traits:
        directions = {traits.directed for traits in self.traits}
        return Traits(
            directed=directions.pop() if len(directions) == 1 else None,
            linear=bool(self.traits) and all(traits.linear for traits in self.traits),
            mirrored=any(traits.mirrored for traits in self.traits),
            molecules=self.molecules,
            points=self.points,
        )

    @cached_property
    def pieces(self) -> tuple[Piece, ...]:
        return tuple(piece for shard in self.shards for piece in shard.pieces)

    @cached_property
    def vertex_starts(self) -> list[int]:
        """The number of each piece's first vertex, counting through all graphs; then the total."""
        starts = [0]
        for piece in self.pieces:
            starts.append(starts[-1] + (piece.vertices or len(piece.vertex_block())))
        return starts

    @property
    def largest_shard(self) -> int:
        return max((sum(each.weight for each in shard.pieces) for shard in self.shards), default=0)

    def __iter__(self) -> Iterator[Graph]:
        for shard in self.shards:
            yield from graphs_of(shard.load())
