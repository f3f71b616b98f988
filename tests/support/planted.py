"""Graphs whose classes or values have known causes, and a way to interrupt runs on them."""

import itertools
import random
from contextlib import suppress

import oofsg
from cases import records
from runs import molecules, stopping_at

CAUSES = {"P": 0.25, "Q": 0.15}  # Each is a branch of three vertices, in this share of the graphs.


def planted(count, seed=1, size=9):
    """The graphs, and the causes that each holds."""
    chance, graphs, held = random.Random(seed), [], []
    for labels, edges in molecules(count, size, seed):
        held.append([name for name, share in CAUSES.items() if chance.random() < share])
        for name in held[-1]:
            at = len(labels)
            labels += [name, name.lower(), name.lower()]
            edges += [(chance.randrange(size), at, "x"), (at, at + 1, "z"), (at, at + 2, "z")]
        graphs.append((labels, edges))
    return graphs, held


def with_classes(count, seed=1, noise=0.05):
    """As records. A graph is `active` if it holds a cause, but for some noise."""
    chance, (graphs, held) = random.Random(seed), planted(count, seed)
    classes = ["active" if bool(own) != (chance.random() < noise) else "idle" for own in held]
    return records(graphs, classes)


def causes_in(pattern):
    return sorted({label.upper() for label in pattern.vertex_labels} & CAUSES.keys())


def stopped_often(path, go_on):
    """Each call on the store gets a few more looks at the clock. Returns the run and the stops."""
    for stops in itertools.count():
        with oofsg.Store(path) as store, suppress(oofsg.Stopped), stopping_at(2 + 2 * stops):
            return go_on(store), stops
    return None
