"""Draws one occurrence of a pattern, highlighted, with a few of the graph's vertices around it."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import islice, zip_longest

from oofsg.base.graph import Edge, Graph
from oofsg.drawing import arcs, distances, node_link
from oofsg.drawing.accents import Accents
from oofsg.drawing.canvas import Canvas
from oofsg.drawing.picture import Drawable

_MOST_AROUND = 6  # vertices. More would shrink the labels until they cannot be read.
_MOST_EDGES_AROUND = 10
_LONGEST_NAME = 8  # of a point, such as HIS1057A. Longer ids give way to the labels.


def svg(pattern: Drawable, style: str, graph: Graph, images: Sequence[int]) -> str:
    """`images` has the graph's vertex at each position of the pattern."""
    if graph.places:
        return _of_points(pattern, graph, images)
    edges = _distinct(graph.edges, pattern.directed)
    marked = _distinct([(images[a], images[b], e) for a, b, e in pattern.edges], pattern.directed)
    if style == "tree of paths":
        marked = _paths(marked, edges)
    elif style == "group":
        marked = [edge for edge in edges if edge[0] in images and edge[1] in images]
    marked = list(filter(set(edges).__contains__, marked))  # An inexact match lacks some.
    inner = {*images, *(end for a, b, _ in marked for end in (a, b))}
    around, reaching = _surroundings(inner, edges)
    shown = sorted(inner | around)
    places = {vertex: at for at, vertex in enumerate(shown)}
    others = (edge for edge in edges if edge[0] in places and edge[1] in places)
    drawn = dict.fromkeys([*marked, *reaching])
    spare = _MOST_EDGES_AROUND - len(reaching)
    drawn |= dict.fromkeys(list(islice((edge for edge in others if edge not in drawn), spare)))

    def renumbered(some: Sequence[Edge]) -> list[Edge]:
        return [(places[a], places[b], label) for a, b, label in some]

    canvas, labels = Canvas(), [graph.vertex_labels[vertex] for vertex in shown]
    accents = Accents({places[vertex] for vertex in images}, set(renumbered(marked)))
    draw = arcs.draw if style == "arcs" else node_link.draw
    draw(canvas, labels, renumbered(list(drawn)), pattern.directed, accents)
    return canvas.svg()


def _of_points(pattern: Drawable, graph: Graph, images: Sequence[int]) -> str:
    """Points have no neighbours to show, but they have names and distances of their own."""
    canvas, places = Canvas(), [graph.places[vertex][:3] for vertex in images]
    lengths = [math.dist(places[a], places[b]) for a, b, _ in pattern.edges]
    ids = [graph.vertex_ids[vertex] for vertex in images]
    are_names = all(len(each) <= _LONGEST_NAME and not each.isdecimal() for each in ids)
    distances.draw(canvas, ids if are_names else pattern.vertex_labels, pattern.edges, lengths)
    return canvas.svg()


def _distinct(edges: Sequence[Edge], directed: bool) -> list[Edge]:
    turned = ((a, b, label) if directed or a <= b else (b, a, label) for a, b, label in edges)
    return list(dict.fromkeys(turned))


def _paths(links: Sequence[Edge], edges: Sequence[Edge]) -> list[Edge]:
    """The edges of a rooted tree that lead from each link's ancestor down to its descendant."""
    above, found = {edge[1]: edge for edge in edges}, []
    for ancestor, vertex, _ in links:
        while vertex != ancestor:
            found.append(above[vertex])
            vertex = above[vertex][0]
    return list(dict.fromkeys(found))


def _surroundings(inner: set[int], edges: Sequence[Edge]) -> tuple[set[int], list[Edge]]:
    """Some neighbours, taken from each inner vertex in turn, and an edge that reaches each."""
    leaving: defaultdict[int, list[tuple[int, Edge]]] = defaultdict(list)
    for edge in edges:
        for near, far in edge[:2], edge[1::-1]:
            if near in inner and far not in inner:
                leaving[near].append((far, edge))
    reached: dict[int, Edge] = {}
    for turn in zip_longest(*leaving.values()):
        for far, edge in filter(None, turn):
            if len(reached) < _MOST_AROUND:
                reached.setdefault(far, edge)
    return set(reached), list(reached.values())
