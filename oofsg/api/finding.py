"""`oofsg.find`, which says where given patterns occur in an input.

It mines nothing and needs no store: the input is copied to temporary files and matched there.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from oofsg.api.keywords import Classes, picked, takes_options
from oofsg.api.matching import rows_of
from oofsg.api.queries import QueryReader
from oofsg.api.resolving import resolve
from oofsg.api.run import Run
from oofsg.api.taxonomies import with_taxonomy
from oofsg.base import machine
from oofsg.base.errors import UsageError
from oofsg.base.units import checked_limit
from oofsg.execution.budget import READING, Budget
from oofsg.ingest import temporary
from oofsg.ingest.input import Input, sources_of
from oofsg.kinds.kind import Kind
from oofsg.kinds.registry import kind_for
from oofsg.matching.given_patterns import GivenMatches
from oofsg.matching.matches import Matches
from oofsg.progress.events import Progress
from oofsg.readers.core.options import ReadLimits, ReadOptions
from oofsg.spec.request import Request
from oofsg.writers.matches import rows_wanted

if TYPE_CHECKING:
    import scipy.sparse

_QUERIES_BETWEEN_LOOKS = 1000  # at the memory that they take


class Found:
    """What `find` gives. Each use reads the input and matches it again."""

    def __init__(self, patterns: object, graphs: object, keywords: Mapping[str, Any]) -> None:
        self._arguments = patterns, graphs, keywords
        self._limit = checked_limit(keywords["limit"])
        self._rows = rows_wanted(
            embeddings=keywords["embeddings"],
            limit=self._limit,
            images=keywords["images"],
            orbits=keywords["orbits"],
        )

    def __iter__(self) -> Iterator[tuple[int, str, Any]]:
        """The rows that `Run.matches` would give."""
        with open_found(*self._arguments, Progress()) as matches:
            yield from rows_of(matches, self._rows, self._limit)

    def features(self, *, counts: bool = False, orbits: bool = False) -> "scipy.sparse.csr_array":
        """The matrix that `Run.features` would give."""
        with open_found(*self._arguments, Progress()) as matches:
            return matches.orbits().matrix() if orbits else matches.matrix(counts)


@takes_options
def find(
    patterns: object,
    graphs: object,
    *,
    embeddings: bool = False,
    limit: int | None = None,
    images: bool = False,
    orbits: bool = False,
    # Generated keywords: directed linear induced rings trees embedded max_levels whole_subtrees
    directed: bool | None = None,
    linear: bool = False,
    induced: bool = False,
    rings: str | tuple[int, int] | None = None,
    trees: str | None = None,
    embedded: bool = False,
    max_levels: int | None = None,
    whole_subtrees: bool = False,
    # End of generated keywords.
    # Generated keywords: taxonomy geometric ReadOptions threads memory
    taxonomy: object = None,
    geometric: float | None = None,
    format: str | None = None,
    encoding: str | None = None,
    vertex_label: str | None = None,
    edge_label: str | None = None,
    ignore_labels: str | None = None,
    label_words: str | None = None,
    class_column: str | int | None = None,
    classes: Classes | None = None,
    class_from: str | None = None,
    value_column: str | int | None = None,
    threshold: float | None = None,
    id_column: str | int | None = None,
    source_column: str | int | None = None,
    target_column: str | int | None = None,
    smiles_column: str | int | None = None,
    atom_labels: str = "element",
    largest_fragment: bool = False,
    residue_labels: str = "classes",
    contacts: str = "ca",
    cutoff: float = 5.0,
    min_separation: int = 1,
    residues: str | None = None,
    near_ligand: str | None = None,
    ligand_distance: float = 5.0,
    points: str | None = None,
    coordinates: str | None = None,
    graph_property: str | None = None,
    components: bool = False,
    query: str | None = None,
    exported_from: str | None = None,
    skip_invalid: bool = False,
    threads: int | None = None,
    memory: int | str | None = None,
    # End of generated keywords.
) -> Found:
    """Find where given patterns occur in the graphs.

    `patterns` is a file, a SMILES or SMARTS, a graph, a `Pattern`, a `Run`, or a list of those.
    They are numbered from 0. Iterating over the result yields a pattern's number, a graph's id, and
    the number of distinct occurrences there. `embeddings`, `limit`, `images` and `orbits` are as
    for `Run.matches`, with a pattern's vertices in the order in which it was given.

    >>> import networkx
    >>> list(find(networkx.path_graph(3), [networkx.cycle_graph(4), networkx.star_graph(3)]))
    [(0, '0', 4), (0, '1', 3)]
    """
    return Found(patterns, graphs, dict(locals()))


@contextmanager
def open_found(
    patterns: object, graphs: object, keywords: Mapping[str, Any], progress: Progress
) -> Iterator[Matches]:
    """`keywords` are those of `find`."""
    request = picked(Request, {**keywords, "min_support": 1})
    source = Input(sources_of(graphs), picked(ReadOptions, keywords))
    source = source.for_run(request.directed, request.linear, request.trees)
    budget = Budget(keywords["threads"], keywords["memory"])
    request = with_taxonomy(request, source, budget)
    queries = _read_patterns(patterns, source.options, budget, kind_for(request))
    with temporary.spooled(source, budget, progress) as collection:
        matches = GivenMatches(queries, resolve(request, collection), collection, budget, progress)
        progress.start("matching", len(queries))
        yield matches


def _read_patterns(
    patterns: Any, options: ReadOptions, budget: Budget, kind: Kind
) -> Sequence[bytes]:
    queries: list[bytes] = []
    with machine.scratch_folder() as scratch:
        reader = QueryReader("the query", options.given(), ReadLimits(1, READING, scratch), kind)
        for each in patterns if isinstance(patterns, list | tuple | Run) else [patterns]:
            for shard in reader.shards(each):
                queries.append(shard)
                if len(queries) % _QUERIES_BETWEEN_LOOKS == 0:
                    budget.reserve(READING, "for so many patterns")
    if not queries:
        raise UsageError("The query holds no pattern.")
    return queries
