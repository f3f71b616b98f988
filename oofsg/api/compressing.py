"""`oofsg.compress`, which finds the patterns that compress an input best, and its result.

The search itself is in `oofsg.compression`. It works on temporary files, and needs no store.
"""

import time
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, nullcontext
from typing import TYPE_CHECKING, Any, overload

from oofsg.api.keywords import OPTIONS, Classes, picked, takes_options
from oofsg.base.alarm import Overdue, alarm_at
from oofsg.base.atomic import Target
from oofsg.base.errors import InputWarning, Stopped, UsageError
from oofsg.base.graph import Traits
from oofsg.base.networkx_graphs import as_networkx
from oofsg.base.options import declared
from oofsg.base.overlap import check_apart
from oofsg.base.units import parse_time, plural
from oofsg.compression.hierarchy import CompressingPattern, Hierarchy
from oofsg.compression.options import CompressOptions
from oofsg.execution.budget import Budget
from oofsg.execution.clock import Clock
from oofsg.ingest import temporary
from oofsg.ingest.input import Input, sources_of
from oofsg.progress.display import Watcher, showing
from oofsg.progress.events import Progress
from oofsg.readers.core.options import ReadOptions
from oofsg.writers import table, targets
from oofsg.writers.compression import STOPPED, HierarchyView

if TYPE_CHECKING:
    import networkx


class Compression(Sequence[CompressingPattern]):
    """What `compress` found: each iteration's patterns in turn, the best first.

    Attributes:
        size: The vertices and edges of the input.
        compressed_size: Those of each iteration's best pattern, and of the graphs that are left.
        finished: False if the time limit cut the search short.
    """

    def __init__(self, hierarchy: Hierarchy, source: Input) -> None:
        self._hierarchy = hierarchy
        self._inputs = [*source.sources, source.options.classes]
        self._view = HierarchyView(hierarchy, source.options.given())
        self.size = hierarchy.size
        self.compressed_size = hierarchy.compressed_size
        self.finished = hierarchy.finished

    def __len__(self) -> int:
        return len(self._hierarchy.patterns)

    @overload
    def __getitem__(self, index: int) -> CompressingPattern: ...
    @overload
    def __getitem__(self, index: slice) -> list[CompressingPattern]: ...
    def __getitem__(self, index: int | slice) -> CompressingPattern | list[CompressingPattern]:
        return self._hierarchy.patterns[index]

    def __repr__(self) -> str:
        return f"<{plural(len(self), 'pattern')}, size {self.size:,} to {self.compressed_size:,}>"

    def graphs(self) -> Iterator["networkx.Graph"]:
        """The contracted graphs. As in `read`, an exact repeat of an edge is one edge."""
        for record in self._hierarchy.graphs():
            vertices = record.vertex_ids, record.vertex_labels
            graph = as_networkx(*vertices, record.edges, self._hierarchy.directed)
            graph.name = record.name
            yield graph

    def to_pandas(self, where: bool = False) -> Any:
        """A row for each pattern."""
        return table.to_pandas(self._view, where)

    def export(self, target: Target, to: str | None = None, *, where: bool = False) -> None:
        """Write the patterns to a file, in the format that its extension or `to` names."""
        check_file(target, to, self._inputs, where=where)
        targets.write_run(self._view, target, to, where)

    def export_graphs(self, target: Target, to: str | None = None) -> None:
        """Write the contracted graphs."""
        check_file(target, to, self._inputs)
        traits = Traits(directed=self._hierarchy.directed)
        targets.write_graphs(self._hierarchy.graphs(), traits, target, to)

    def report(self, path: Target) -> None:
        """Write an HTML page that draws the patterns and their hierarchy."""
        self.export(path, "html")


def check_file(
    target: Target, to: str | None, inputs: Sequence[object], *, where: bool = False
) -> None:
    if isinstance(target, str) and "://" in target:
        raise UsageError("compress writes files, not databases. Name a file.")
    check_apart(target, store=None, inputs=inputs)
    targets.check_target(target, to, where=where)


@takes_options
def compress(
    graphs: object,
    *,
    iterations: int = 1,
    top: int = 3,
    beam: int = 16,
    min_edges: int = 1,
    max_edges: int | None = None,
    # Generated keywords: directed ReadOptions
    directed: bool | None = None,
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
    # End of generated keywords.
    threads: int | None = None,
    memory: int | str | None = None,
    time_limit: float | str | None = None,
    progress: Watcher = False,
) -> Compression:
    """Find the patterns that compress the graphs best, by a beam search. It is a heuristic.

    A pattern's `value` is size(G) / (size(P) + size(G with each of P's vertex-disjoint occurrences
    contracted to a vertex)), where size is vertices plus edges. Each of the `iterations` reports
    its `top` patterns and contracts the best. `beam` patterns of each size are grown further.
    At `time_limit` it warns, and returns the best so far.

    >>> import networkx
    >>> best = compress([networkx.cycle_graph(3) for _ in range(4)])[0]
    >>> len(best.edges), best.occurrences, best.value
    (3, 4, 2.4)
    """
    keywords = dict(locals())
    with showing(progress) as shown:
        result = compress_with(graphs, keywords, shown)
    if not result.finished:
        warnings.warn(STOPPED, InputWarning, stacklevel=3)
    return result


for _name in "top", "min_edges":  # `mine` has options of these names, with other help
    _own = declared(CompressOptions)[_name].help
    compress.__doc__ = (compress.__doc__ or "").replace(OPTIONS[_name].help, _own)


def compress_with(graphs: object, keywords: Mapping[str, Any], progress: Progress) -> Compression:
    """`compress`, with its keywords in a mapping."""
    limit = keywords["time_limit"]
    clock, budget = Clock(limit), Budget(keywords["threads"], keywords["memory"])
    options = CompressOptions(**{name: keywords[name] for name in declared(CompressOptions)})
    source = Input(sources_of(graphs), picked(ReadOptions, keywords), keywords["directed"])
    files = ExitStack()
    try:
        with nullcontext() if limit is None else alarm_at(time.monotonic() + parse_time(limit)):
            collection = files.enter_context(temporary.spooled(source, budget, progress))
        if collection.points:
            raise UsageError(
                "Sets of points have no edges to compress. Mine them with --geometric."
            )
        hierarchy = Hierarchy(collection, budget, files)
        hierarchy.grow(options, clock, progress)
    except BaseException as error:
        files.close()
        if isinstance(error, Overdue | Stopped):
            raise Stopped("Stopped at the time limit, before any pattern was found.") from None
        raise
    return Compression(hierarchy, source)
