"""Computes where to draw a pattern's vertices, so that its edges have a length of about 1.

The method is stress majorisation (Gansner, Koren and North). It aims at the distances that a
chemist would draw: rings are regular polygons, and chains zigzag.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from oofsg.base.graph import Edge

Links = tuple[tuple[int, int], ...]
"""Pairs of joined vertices, lower first, without loops or repeats."""

_ROUNDS = 40
_MAX_RING = 8
_CLOSEST = 0.7


def links_of(edges: Sequence[Edge]) -> Links:
    return tuple(sorted({(min(a, b), max(a, b)) for a, b, _ in edges if a != b}))


def neighbours_of(count: int, links: Links) -> list[list[int]]:
    neighbours: list[list[int]] = [[] for _ in range(count)]
    for a, b in links:
        neighbours[a].append(b)
        neighbours[b].append(a)
    return neighbours


def small_rings(count: int, links: Links) -> list[list[int]]:
    """The shortest ring through each link, smallest first, with vertices in order around it."""
    neighbours = neighbours_of(count, links)
    rings = {frozenset(ring): ring for link in links if (ring := _ring_through(link, neighbours))}
    return sorted(rings.values(), key=len)


@lru_cache(maxsize=1024)
def positions(count: int, links: Links) -> tuple[complex, ...]:
    if count <= 2:
        return (0j, 1 + 0j)[:count]
    hops = _hops(count, links)
    wanted = np.sqrt(0.75 * hops**2 + 0.25 * (hops % 2))
    rings = small_rings(count, links)
    for ring in reversed(rings):
        steps = np.abs(np.subtract.outer(range(len(ring)), range(len(ring))))
        wanted[np.ix_(ring, ring)] = np.sin(np.pi * steps / len(ring)) / np.sin(np.pi / len(ring))
    weights = np.divide(1, wanted**3, out=np.zeros_like(wanted), where=hops > 0)
    solve = np.linalg.inv(np.diag(weights.sum(1)) - weights + 1 / count).astype(complex)
    points, strengths = _first_guess(wanted), weights * wanted
    for step in range(_ROUNDS):
        if step == _ROUNDS // 3:
            for ring in rings:
                points[ring] = _nearest_polygon(points[ring])
        apart = points[:, None] - points
        points = solve @ (apart * (strengths / (np.abs(apart) + 1e-9))).sum(1)
    return tuple(_spread(points).tolist())


def _nearest_polygon(ring: Any) -> Any:
    """The regular polygon that fits best. Small steps alone never untwist a ring."""
    corners = np.exp(2j * np.pi * np.arange(len(ring)) / len(ring))
    corners = max(corners, corners.conj(), key=lambda way: abs(np.vdot(way, ring)))
    turn = np.exp(1j * np.angle(np.vdot(corners, ring)))
    return ring.mean() + corners * turn / abs(corners[1] - corners[0])


def _spread(points: Any) -> Any:
    """Push apart vertices that are too close, as happens where many share their neighbours."""
    for _ in range(_ROUNDS):
        apart = points[:, None] - points
        distances = np.abs(apart) + np.eye(len(points)) + 1e-9
        if distances.min() > 0.9 * _CLOSEST:
            break
        points = points + (apart * np.maximum(_CLOSEST / distances - 1, 0)).sum(1) / 2
    return points


def _hops(count: int, links: Links) -> Any:
    hops = np.full((count, count), float(count))
    first, second = np.array(links, int).reshape(-1, 2).T
    hops[first, second] = hops[second, first] = 1
    np.fill_diagonal(hops, 0)
    for via in range(count):
        np.minimum(hops, hops[:, via, None] + hops[via], out=hops)
    return np.minimum(hops, hops[hops < count].max() + 1)  # Separate pieces stay near each other.


def _first_guess(wanted: Any) -> Any:
    """Project on two axes through far-apart vertices, then nudge twin vertices apart."""
    squares, axes = wanted**2, []
    for _ in range(2):
        start = squares[0].argmax()
        end = squares[start].argmax()
        axis = (squares[start] - squares[end]) / (2 * np.sqrt(squares[start, end]) + 1e-9)
        squares = np.maximum(squares - np.subtract.outer(axis, axis) ** 2, 0)
        axes.append(axis)
    return axes[0] + 1j * axes[1] + 0.05 * np.exp(2.4j * np.arange(len(wanted)))


def _ring_through(link: tuple[int, int], neighbours: list[list[int]]) -> list[int]:
    start, goal = link
    paths, seen = [[start]], {start}
    for path in paths:  # grows while it is read: a breadth-first search
        for vertex in neighbours[path[-1]]:
            if vertex == goal:
                if len(path) > 1:
                    return [*path, goal]
            elif vertex not in seen and len(path) + 1 < _MAX_RING:
                seen.add(vertex)
                paths.append([*path, vertex])
    return []
