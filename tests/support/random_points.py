"""Seeded sets of points that share something. Their coordinates are exact in binary.

Most lie on a coarse grid, so many distances are just on the edge of a window or at the cutoff, and
many points coincide or can be swapped.
"""

import math

from brute_force.geometric import subsets
from oofsg.base.graph import Graph, Place


def variants(random, step, cutoff, most_points=6, most_occurrences=250):
    """A few sets that are a common one with some points moved, relabelled, left out or added."""
    letters = random.choice(["A", "AB", "AAB", "ABC", "ABCDE"])
    grain, axes = random.choice([1, 1, 0.5, 0.125]), random.choice([1, 2, 2, 3, 3])
    side = max(1, round(random.choice([0.3, 0.6, 0.6, 1]) * cutoff / grain))

    def anywhere():
        return [grain * random.randint(0, side) * (axis < axes) for axis in range(3)]

    def changed(label, place):
        if random.random() < 0.1:
            return random.choice(letters), anywhere()
        return label, [each + grain * random.choice([0] * 8 + [-1, 1]) for each in place]

    common = [(random.choice(letters), anywhere()) for _ in range(random.randint(3, most_points))]
    clouds = []
    for _ in range(random.randint(2, 5)):
        points = []
        for conformer in range(random.choice([1, 1, 1, 2])):
            own = [changed(*each) for each in common if random.random() < 0.9] or common[:1]
            random.shuffle(own)
            while _count_occurrences(own, step, cutoff) > most_occurrences:
                own.pop()
            points += [(label, (*place, conformer)) for label, place in own]
        clouds.append(tuple(zip(*points, strict=True)))
    return clouds


def _count_occurrences(points, step, cutoff):
    places = [(*place, 0) for _, place in points]
    return sum(math.prod(map(len, own.values())) for _, own in subsets(places, step, cutoff))


def point_records(clouds, classes=None):
    return [
        Graph(
            f"g{at}",
            [f"v{point}" for point in range(len(labels))],
            labels,
            [],
            classes and classes[at],
            [Place(*place) for place in places],
        )
        for at, (labels, places) in enumerate(clouds)
    ]


def write_points(path, clouds):
    rows = (
        ",".join(map(str, (at, label, *place)))
        for at, cloud in enumerate(clouds)
        for label, place in zip(*cloud, strict=True)
    )
    path.write_text("\n".join(["graph,label,x,y,z,conformer", *rows, ""]))
    return path
