"""Rewrites graphs with each chosen copy of a pattern contracted to one vertex."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from oofsg.base.graph import Edge, Graph


@dataclass(frozen=True)
class Contraction:
    """Only the pattern's own edges go. Others may become loops, or repeat one another."""

    pattern: Sequence[Edge]
    label: str  # of the new vertices
    directed: bool

    def apply(self, graph: Graph, copies: Sequence[Sequence[int]]) -> Graph:
        """A new vertex stands where the first of its copy stood, with their ids joined by +."""
        copy_of = {vertex: copy for copy in copies for vertex in copy}
        ids: list[str] = []
        labels: list[str] = []
        places: dict[int, int] = {}
        taken = set(graph.vertex_ids) if copies else set()
        for vertex, name in enumerate(graph.vertex_ids):
            if vertex in places:
                continue
            copy = copy_of.get(vertex)
            if copy is not None:
                name = "+".join(graph.vertex_ids[member] for member in sorted(copy))
                while len(copy) > 1 and name in taken:
                    name += "+"
                taken.add(name)
            places.update(dict.fromkeys(copy or [vertex], len(ids)))
            ids.append(name)
            labels.append(graph.vertex_labels[vertex] if copy is None else self.label)

        own = {
            edge_key((copy[a], copy[b], label), self.directed)
            for copy in copies
            for a, b, label in self.pattern
        }
        edges = []
        for edge in graph.edges:
            if (key := edge_key(edge, self.directed)) in own:
                own.remove(key)  # a repeat from an earlier contraction stays
            else:
                edges.append((places[edge[0]], places[edge[1]], edge[2]))
        return Graph(graph.name, ids, labels, edges, graph.graph_class)


def edge_key(edge: Edge, directed: bool) -> Edge:
    return edge if directed or edge[0] <= edge[1] else (edge[1], edge[0], edge[2])


def without_repeats(graph: Graph, directed: bool) -> Graph:
    distinct = {edge_key(edge, directed): edge for edge in graph.edges}
    return replace(graph, edges=list(distinct.values()))
