"""Degrees, diameter and density of a pattern's simple undirected graph."""

from fractions import Fraction
from math import comb, inf


def keeps_bounds(pattern, min_degree=0, max_degree=inf, max_diameter=inf, min_density=0):
    labels, edges = pattern
    links = {frozenset(edge[:2]) for edge in edges if edge[0] != edge[1]}
    degrees = [sum(vertex in link for link in links) for vertex in range(len(labels))]
    return (
        min_degree <= min(degrees) <= max(degrees) <= max_degree
        and len(links) >= Fraction(str(min_density)) * comb(len(labels), 2)
        and all(_farthest(vertex, links) <= max_diameter for vertex in range(len(labels)))
    )


def _farthest(start, links):
    reached, steps = {start}, 0
    while (further := reached.union(*(link for link in links if link & reached))) != reached:
        reached, steps = further, steps + 1
    return steps
