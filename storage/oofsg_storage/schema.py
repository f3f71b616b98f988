"""The persistent objects of a store. docs/store-format.md says how they fit together.

These classes and their attributes are the store format: a change needs a new format version.
Their state is limited to None, bool, int, float, str, bytes, tuple, list, dict, each other, the
blocks, IOBTree and OOBTree. Anything else, a set included, fails the commit.
"""

import os
from typing import Any

from BTrees.IOBTree import IOBTree
from BTrees.OOBTree import OOBTree
from persistent import Persistent

from oofsg_storage.blocks import BlobBlock, InlineBlock

Span = tuple[int, int, int]
"""Patterns that are extended together: a block's place in its level, then first and last."""

Ahead = tuple[int, int, "PatternBlock | None", int, int]
"""Patterns of a block whose children are known: the first and last of them, the block of those
children if there are any, and the candidates and instances that it took to find them."""


class ShardRecord(Persistent):
    """Vertex, Edge and SingleEdge rows of some thousand graphs, or a piece of one large graph."""

    by_vertex = False  # whether it is such a piece; all but the first of a graph have no `graphs`
    vertices: int | None = None

    def __init__(self, block: BlobBlock, graphs: int, rows: int, mirrored: bool) -> None:
        self.block = block
        self.graphs = graphs
        self.rows = rows  # vertices, edges and graphs together
        self.mirrored = mirrored  # its format lists each undirected edge twice


class ImportRecord(Persistent):
    """The graphs of one import. Runs see them only once it is in `Catalog.imports`."""

    meaning: dict[str, Any] | None = None  # the fields of `oofsg.shards.meaning.Meaning`
    edition = 0  # `Catalog.dropped_imports` when it came to its present place among the imports

    def __init__(
        self,
        sources: list[str],
        options: dict[str, Any],
        fingerprint: str | None,
        stamps: dict[str, str],
    ) -> None:
        self.sources = sources
        self.options = options
        self.fingerprint = fingerprint  # of the files as they were; None for anything else
        self.stamps = stamps  # a fingerprint of each file or folder alone, by its real path
        self.shards = IOBTree()  # ShardRecords, from 0
        self.batches = 0  # taken from the reader, empty ones too
        self.graphs = 0
        self.skipped = 0
        self.traits: list[dict[str, Any]] = []  # each distinct declaration among the batches
        self.classes: dict[str, int] | None = {}  # graphs by class; None if there are too many
        self.notes: dict[str, int] = {}


class PatternBlock(Persistent):
    """Frequent patterns of one size: part of the paper's Subgraph_N."""

    # A byte a pattern, 0 if a supergraph is known to have its support.
    maybe_closed: InlineBlock | None = None
    scores: InlineBlock | None = None  # a double for each pattern, if a stage has scored them
    at_random: InlineBlock | None = None  # sums over random networks, for each reported pattern
    ahead: tuple[Ahead, ...] = ()  # in order; they join the next level when it begins

    def __init__(self, data: bytes, size: int, weight: int) -> None:
        self.data = InlineBlock(data)
        self.size = size
        self.weight = weight  # about how many instances they have
        self.reported = size
        self.mask: InlineBlock | None = None  # a byte a pattern, 0 if it is not reported
        self.supports: InlineBlock | None = None  # over all graphs, if the search saw only some


class CandidateBlock(Persistent):
    """Candidates and their counts so far: part of the paper's Subgraph_Distinct_N."""

    remainders: tuple[tuple[int, InlineBlock], ...] = ()  # shards whose searches paused

    def __init__(self, plan: InlineBlock, patterns: int, weight: int) -> None:
        self.plan = plan
        self.patterns = patterns  # how many it extends, from the start of its span
        self.weight = weight
        self.tally: InlineBlock | None = None  # None if it grew too large
        self.shards = 0  # counted, in their order


class LevelRecord(Persistent):
    """The patterns with one number of edges, and the work that remains to find them."""

    forced = 0  # patterns of the level before whose blankets have a forced step
    sieved = False  # whether the stages have removed the patterns that need not grow
    work: int | None = None  # as `oofsg explain` counts it against its allowance
    landed = False  # whether its patterns were found out of order, and so name no parents

    def __init__(self, edges: int, threshold: int, todo: list[Span]) -> None:
        self.edges = edges
        self.threshold = threshold
        self.todo = todo  # spans of the level before that have no candidates yet
        self.candidates = OOBTree()  # CandidateBlocks by span
        self.blocks = OOBTree()  # PatternBlocks by the span that they grew from
        self.instances = OOBTree()  # (N)Edge: BlobBlocks of those spans, by (span, shard)
        self.finished = False
        self.counted = 0  # candidates
        self.joined = 0  # instances
        self.stored = 0  # bytes of instance blocks
        self.seconds = 0.0


class RunRecord(Persistent):
    """One search, over the graphs that the store held when it began."""

    # What --cover has taken, in turn: a block's place among all of the run's, a pattern's index
    # there, and how many graphs it adds.
    cover: tuple[tuple[int, int, int], ...] = ()
    from_query = False  # whether it grows outwards from the graph of --containing
    # How far that went before filtering got a trial: the last level's edges, and the patterns.
    filter_trial: tuple[int, int] | None = None
    findings: tuple[tuple[Any, ...], ...] = ()  # of --distinct, in turn; see `Finding`
    size_explains = False  # whether no pattern is significant among graphs of like size
    # These three only ever come closer to their final values, and so outlast a restart.
    least_support: int | None = None  # that can be significant, where the run is to find it
    least_score: float | None = None  # that the attempt looks for, after the first
    shuffled: tuple[float, ...] = ()  # the least p-value of any pattern, under each shuffle
    most_edges: int | None = None  # where `oofsg explain` ended the search
    held_out: float | None = None  # how well its findings predict held-out graphs
    steps_done: dict[str, int] | None = None  # of the final selection, by the name of each series
    pieces: OOBTree | None = None  # supports by size and key, on their way into the levels
    closures: dict[str, Any] | None = None  # how far the search from closure to closure is
    whole_subtrees: dict[str, Any] | None = None  # how far the passes that find those are
    race: dict[str, Any] | None = None  # of a plain and a pruning search, with the one that waits
    look_ahead: InlineBlock | None = None  # where the search for maximal patterns stands
    leapt = False  # whether that search has ended, and its patterns replace the levels
    # Of a census of all small sets, by range: its vertices that are left, and where it goes on. It
    # is empty once the census has ended or been declined.
    ranges_left: dict[int, tuple[int, bytes]] | None = None
    best_so_far: dict[int, LevelRecord] | None = None  # under --by size, until the run is finished
    # For a later run over more graphs: the census with its rare rows, in the form of
    # `census_progress`, and candidates of all levels, rare or not, as one block.
    whole_census: dict[str, Any] | None = None
    counted: CandidateBlock | None = None

    def __init__(
        self, settings: dict[str, Any], imports: int, threshold: int, blanket: bool
    ) -> None:
        self.settings = settings
        self.imports = imports  # it covers this many of `Catalog.imports`
        self.finished = False
        self.blanket = blanket  # whether it prunes what cannot lead to a closed pattern
        self.restart(threshold)

    def restart(self, threshold: int) -> None:
        """Forget what was found, and begin again at this threshold.

        With --top, a run starts at a high threshold and lowers it by a varying factor each time.
        """
        self.threshold = threshold
        self.census = IOBTree()  # InlineBlocks of the frequent labels and single edges
        self.census_progress: dict[str, Any] | None = None
        self.levels = IOBTree()  # LevelRecords by edges
        self.forecast: CandidateBlock | None = None  # of several levels, while they are mined
        self.counted = None
        self.selection: tuple[int, ...] = ()  # what formats 1 and 2 had in place of `steps_done`
        self.steps_done = None
        self.tested: int | None = None  # patterns before any was dropped for its classes
        self.pieces = self.closures = self.race = self.ranges_left = self.whole_subtrees = None
        self.look_ahead, self.leapt, self.best_so_far = None, False, None

    def exchange_search(self, other: dict[str, Any] | None) -> dict[str, Any]:
        """Take up a search that this method returned, or a new one, and return the present one."""
        fresh = {"levels": IOBTree()} | dict.fromkeys(
            ("forecast", "pieces", "closures", "steps_done")
        )
        present = {name: getattr(self, name) for name in fresh}
        for name, value in (other or fresh).items():
            setattr(self, name, value)
        return present

    def landed(self) -> OOBTree:
        if self.pieces is None:
            self.pieces = OOBTree()
        return self.pieces


class Catalog(Persistent):
    """The root of a store."""

    dropped_imports = 0

    def __init__(self) -> None:
        self.uuid = os.urandom(16).hex()
        self.imports = IOBTree()  # ImportRecords, from 0
        self.pending: ImportRecord | None = None
        self.request: dict[str, Any] | None = None  # settings of a run that waits for `pending`
        self.runs = IOBTree()  # RunRecords by id
        self.next_run = 1
