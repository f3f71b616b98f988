"""Collects the vertices and edges of one DOT graph for dot.py, and chooses their labels.

The graph is held in memory until its end, since a later statement may change any vertex.
"""

import re
from collections.abc import Iterable, Iterator, Mapping

from oofsg.base.graph import Edge, Graph
from oofsg.readers.core.plugin import Item, ReadState
from oofsg.readers.graphs import attributes
from oofsg.readers.graphs.dot_syntax import first_word, shown, shown_record

Pairs = dict[str, str]

# Bytes of memory, beyond those that `Draft` counts at the end.
_VERTEX_BYTES = 150
_EDGE_BYTES = 250
_PAIRS_BYTES = 250
_PAIR_BYTES = 130
_SPLIT_BYTES = 500  # of a vertex or edge under --components, where each vertex may be a graph

_BLOCK_OF_GCC = re.compile(r"fn_\d+_basic_block_\d+")
_FROM_GCC = (
    "GCC writes all functions of a file as one graph, and numbers the label of each block. "
    "To compare functions, give --components --ignore-labels vertex --edge-label color."
)


class DotGraph:
    def __init__(self, name: str, context: ReadState, *, directed: bool, strict: bool) -> None:
        self.name, self.context, self.directed = name, context, directed
        self.draft = attributes.Draft(context, names_are_labels=True)
        self.data: Pairs = {}
        self.vertices: dict[str, Pairs] = {}
        self.edges: list[tuple[str, str, Pairs]] = []
        # A strict graph has one edge for each pair of ends: this is where it is in `edges`.
        self.by_ends: dict[tuple[str, str], int] | None = {} if strict else None

    def hold(self, pairs: Pairs, letters: int = 0) -> None:
        self.draft.use(_PAIRS_BYTES + _PAIR_BYTES * len(pairs) + 2 * letters)

    def merged(self, first: Pairs, second: Pairs) -> Pairs:
        if not (first and second):
            return first or second
        self.draft.use(_PAIRS_BYTES + _PAIR_BYTES // 3 * (len(first) + len(second)))
        return first | second

    def describe(self, pairs: Pairs) -> None:
        self.hold(pairs, sum(map(len, [*pairs, *pairs.values()])))
        self.data.update(pairs)

    def add_vertex(self, name: str, defaults: Pairs) -> None:
        if name not in self.vertices:
            self.vertices[name] = defaults
            self.draft.use(_VERTEX_BYTES + 2 * len(name))

    def update_vertex(self, name: str, pairs: Pairs) -> None:
        self.vertices[name] = self.merged(self.vertices[name], pairs)

    def add_edge(self, source: str, target: str, pairs: Pairs, written: Pairs) -> None:
        """`pairs` are the defaults and what is `written`. Only the latter changes an old edge."""
        self.draft.use(_EDGE_BYTES + len(source) + len(target))
        if self.by_ends is not None:
            ends = (source, target) if self.directed or source < target else (target, source)
            if (at := self.by_ends.setdefault(ends, len(self.edges))) < len(self.edges):
                source, target, before = self.edges[at]
                self.edges[at] = source, target, self.merged(before, written)
                return
        self.edges.append((source, target, pairs))

    def finish(self, unnamed: str, subgraphs: Mapping[str, Iterable[str]]) -> Iterator[Item]:
        """`subgraphs` has the vertices of the outermost named ones."""
        options, note = self.context.options, self.context.note
        if not options.components and _BLOCK_OF_GCC.fullmatch(next(iter(self.vertices), "")):
            note(_FROM_GCC)
        for name, pairs in self.vertices.items():
            chosen = self._chosen(pairs, options.vertex_label, N=name)
            self.draft.add_vertex(name, {} if options.labels_are_ids else chosen)
        for source, target, pairs in self.edges:
            if "invis" in pairs.get("style", "") and options.edge_label != "style":
                note("invisible edge(s), which only place vertices, were left out", 1)
                continue
            if pairs.get("dir", "") not in ("", "forward" if self.directed else "none"):
                note("edge(s) were read as written, though dir draws their arrows otherwise", 1)
            chosen = self._chosen(pairs, options.edge_label, T=source, H=target)
            self.draft.add_edge(source, target, chosen)
        name = unnamed if self.name in ("", "G", "g", "%3") else self.name  # as tools call all
        for item in self.draft.finish(name, self.data, self.directed):
            if options.components and isinstance(item, Graph):
                yield from self._components(item, subgraphs)
            else:
                yield item

    def _components(self, whole: Graph, subgraphs: Mapping[str, Iterable[str]]) -> Iterator[Graph]:
        """Each is named by the subgraph of its first vertex, or else by that vertex."""
        self.draft.use(_SPLIT_BYTES * (len(self.vertices) + len(self.edges)))
        roots = self._roots()
        titles = {vertex: title for title, members in subgraphs.items() for vertex in members}
        parts: dict[str, tuple[list[str], list[str], list[Edge]]] = {}
        positions = []
        for vertex, label in zip(self.vertices, whole.vertex_labels, strict=True):
            ids, labels, _ = parts.setdefault(roots[vertex], ([], [], []))
            positions.append(len(ids))
            ids.append(vertex)
            labels.append(label)
        for source, target, label in whole.edges:
            _, _, edges = parts[roots[whole.vertex_ids[source]]]
            edges.append((positions[source], positions[target], label))
        for ids, labels, edges in parts.values():
            title = titles.get(ids[0], ids[0]).removeprefix("cluster_")
            name = f"{whole.name}:{title}" if whole.name else title
            yield Graph(name, ids, labels, edges, whole.graph_class)

    def _roots(self) -> dict[str, str]:
        """A vertex that stands for each vertex's component.

        Invisible edges join too: GCC ties the exit to a function that never returns by one.
        """
        above = {vertex: vertex for vertex in self.vertices}

        def root(vertex: str) -> str:
            while above[vertex] != vertex:
                above[vertex] = above[above[vertex]]
                vertex = above[vertex]
            return vertex

        for source, target, _ in self.edges:
            above[root(source)] = root(target)
        return {vertex: root(vertex) for vertex in self.vertices}

    def _chosen(self, pairs: Pairs, wanted: str | None, **names: str) -> Pairs:
        """The attributes to take the label from. Unless one is named, the rest only draw."""
        if wanted is not None and wanted.lower() != "label":
            return pairs
        if "label" in pairs:
            is_record = "N" in names and pairs.get("shape") in ("record", "Mrecord")
            label = (shown_record if is_record else shown)(pairs["label"], names, self.name)
        elif "N" in names:
            label = names["N"]
        else:
            return pairs if wanted else {}
        first = self.context.options.label_words == "first"
        return {"label": first_word(label) if first else str(label)}
