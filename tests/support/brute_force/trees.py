"""Rooted trees by trying every set of vertices.

A graph is `(labels, edges)`. A pattern is `(label, ((edge label, pattern), ...))`.
"""

from collections import defaultdict
from itertools import combinations, permutations


class Forest:
    def __init__(self, graph, trees, embedded, max_levels=None, whole_subtrees=False):
        self.labels, edges = graph
        self.ordered = trees == "ordered"
        self.levels, self.whole = max_levels if embedded else 1, whole_subtrees
        self.parent = {child: parent for parent, child, _ in edges}
        self.edge = {child: label for _, child, label in edges}
        self.vertices = sorted(range(len(self.labels)), key=self.path_to)
        self.ancestors = {vertex: self.path_to(vertex)[-2::-1] for vertex in self.vertices}

    def path_to(self, vertex):
        return [*self.path_to(self.parent[vertex]), vertex] if vertex in self.parent else [vertex]

    def above(self, vertex, chosen):
        for ancestor in self.ancestors[vertex][: self.levels]:
            if ancestor in chosen:
                return ancestor
        return None

    def pattern_on(self, chosen):
        """`chosen` is in pre-order. None if it is no tree."""
        above = {vertex: self.above(vertex, chosen) for vertex in chosen}

        def subtree(top):
            branches = [(self.edge[v], subtree(v)) for v in chosen if above[v] == top]
            return self.labels[top], tuple(branches if self.ordered else sorted(branches))

        return subtree(chosen[0]) if list(above.values()).count(None) == 1 else None

    def is_whole(self, chosen):
        below = [vertex for vertex in self.vertices if chosen[0] in self.ancestors[vertex]]
        return len(chosen) > 1 and list(chosen[1:]) == below

    def occurrences(self):
        """The sets of vertices of each pattern."""
        found = defaultdict(list)
        for size in range(1, len(self.vertices) + 1):
            for chosen in combinations(self.vertices, size):
                if (pattern := self.pattern_on(chosen)) and (
                    not self.whole or self.is_whole(chosen)
                ):
                    found[pattern].append(chosen)
        return found

    def embeddings(self, labels, edges, occurrence):
        """Of a pattern whose positions are in pre-order."""
        return [
            images
            for images in ([occurrence] if self.ordered else permutations(occurrence))
            if [self.labels[vertex] for vertex in images] == list(labels)
            and all(
                self.above(images[b], images) == images[a] and self.edge[images[b]] == label
                for a, b, label in edges
            )
        ]


def pattern_of(mined):
    forest = Forest((mined.vertex_labels, mined.edges), mined.trees, False)
    return forest.pattern_on(forest.vertices)


def graph_of(pattern):
    labels, edges = [], []

    def add(tree):
        top = len(labels)
        labels.append(tree[0])
        for label, child in tree[1]:
            edges.append((top, len(labels), label))
            add(child)

    add(pattern)
    return labels, edges


def holders(graphs, kind):
    """For each pattern: by graph, its occurrences."""
    found = defaultdict(dict)
    for number, graph in enumerate(graphs):
        for pattern, occurrences in Forest(graph, **kind).occurrences().items():
            found[pattern][number] = occurrences
    return dict(found)
