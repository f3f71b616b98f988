"""Seeded families of graphs on which miners tend to stall, for `hunt_cliffs.py`.

A family gives the edges of a few dozen graphs at most. `draw` then labels them.
"""

import itertools
from collections.abc import Callable
from dataclasses import dataclass
from random import Random

from oofsg.base.graph import Graph, Place

Pairs = list[tuple[int, int]]


@dataclass(frozen=True)
class Drawn:
    family: str
    graphs: list[Graph]
    is_forest: bool

    @property
    def is_of_points(self) -> bool:
        return bool(self.graphs[0].places)

    @property
    def rows(self) -> int:
        return sum(len(graph.vertex_labels) + len(graph.edges) for graph in self.graphs)


def _tree(random: Random, vertices: int, reach: int) -> Pairs:
    """Each vertex hangs from one of the `reach` vertices before it."""
    return [(random.randrange(max(0, at - reach), at), at) for at in range(1, vertices)]


def _with_cycles(random: Random, pairs: Pairs, more: int) -> Pairs:
    ends = [(max(0, b - random.randint(3, 6)), b) for _, b in random.choices(pairs, k=more)]
    return list(dict.fromkeys(pairs + ends))


def _some(random: Random, pairs: Pairs, share: float) -> Pairs:
    return [pair for pair in pairs if random.random() < share] or pairs[:1]


def _hubs(random: Random) -> list[Pairs]:
    def one(leaves: int) -> Pairs:
        hubs, more = random.randint(1, 3), random.choice([0, leaves // 10])
        pairs = [(random.randrange(min(hubs, at)), at) for at in range(1, leaves)]
        return _with_cycles(random, pairs, more)

    return [one(random.randint(30, 400)) for _ in range(random.choice([2, 8, 30]))]


def _dense(random: Random) -> list[Pairs]:
    pairs = list(itertools.combinations(range(random.randint(7, 22)), 2))
    share = random.choice([0.4, 0.7, 0.95])
    return [_some(random, pairs, share) for _ in range(random.choice([2, 8, 30]))]


def _grids(random: Random) -> list[Pairs]:
    def one(width: int, height: int) -> Pairs:
        across = [(at, at + 1) for at in range(width * height) if (at + 1) % width]
        return across + [(at, at + width) for at in range(width * (height - 1))]

    return [one(random.randint(2, 7), random.randint(3, 8)) for _ in range(random.randint(2, 10))]


def _chains(random: Random) -> list[Pairs]:
    reach = random.choice([1, 2])
    return [_tree(random, random.randint(20, 90), reach) for _ in range(random.randint(2, 12))]


def _near_copies(random: Random) -> list[Pairs]:
    vertices = random.randint(14, 60)
    whole = _with_cycles(random, _tree(random, vertices, 3), random.choice([0, vertices // 8]))
    share = random.choice([1, 0.97, 0.9])
    return [_some(random, whole, share) for _ in range(random.randint(2, 10))]


def _unique_labels(random: Random) -> list[Pairs]:
    vertices = random.randint(12, 50)
    whole = _with_cycles(random, _tree(random, vertices, 12), random.choice([0, vertices]))
    share = random.choice([0.95, 0.7, 0.4])
    return [_some(random, whole, share) for _ in range(random.randint(3, 30))]


def _mixed_sizes(random: Random) -> list[Pairs]:
    """Enough graphs for a forecast, of which some are tiny."""
    tiny = random.choice([0.01, 0.15, 0.5])

    def one(vertices: int) -> Pairs:
        return _with_cycles(random, _tree(random, vertices, 6), vertices // 3)

    return [one(3 if random.random() < tiny else random.randint(8, 20)) for _ in range(1200)]


FAMILIES: dict[str, Callable[[Random], list[Pairs]]] = {
    "hubs": _hubs,
    "dense": _dense,
    "grids": _grids,
    "chains": _chains,
    "near-copies": _near_copies,
    "unique labels": _unique_labels,
    "mixed sizes": _mixed_sizes,
}


def draw(family: str, random: Random) -> Drawn:
    shapes = FAMILIES[family](random)
    most = 1 + max(b for pairs in shapes for _, b in pairs)
    letters, links = "abcdef"[: random.choice([1, 2, 3, 6])], "xy"[: random.choice([1, 1, 2])]

    def labelling() -> list[str]:
        if family == "unique labels":
            return list(map(str, range(most)))
        return random.choices(letters, [2**-at for at in range(len(letters))], k=most)

    shared, graphs = labelling(), []
    for number, pairs in enumerate(shapes):
        labels = shared if family in ("near-copies", "unique labels") else labelling()
        labels = labels[: 1 + max(b for _, b in pairs)]
        edges = [(a, b, links[(a * b) % 5 % len(links)]) for a, b in pairs]
        graphs.append(Graph(str(number), list(map(str, range(len(labels)))), labels, edges))
    is_forest = all(len({b for _, b in pairs}) == len(pairs) for pairs in shapes)
    return Drawn(family, graphs, is_forest)


def draw_points(random: Random) -> Drawn:
    """Noisy copies of one set, in which every site has a great many shifted forms."""
    letters, noise = "abcdefghijkl"[: random.choice([2, 6, 12])], random.choice([0, 0.05, 0.3])
    size = random.choice([10, 30, 60])
    side = random.choice([2.5, 4]) * size ** (1 / 3)
    labels = random.choices(letters, k=size)
    places = [[random.uniform(0, side) for _ in "xyz"] for _ in labels]
    graphs = []
    for number in range(random.choice([4, 12, 40])):
        own = [Place(*(random.gauss(each, noise) for each in place)) for place in places]  # type: ignore[arg-type]
        graphs.append(Graph(str(number), list(map(str, range(size))), labels, [], None, own))
    return Drawn("points", graphs, False)
