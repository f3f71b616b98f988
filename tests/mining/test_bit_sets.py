"""The join on bit sets against the join on lists, in graphs that fill the sets to the last bit."""

import itertools
import random

import pytest

from cases import counting_by, form_of, mine

TOO_WIDE = 129  # vertices, for any bit set


def hubs(chance, size):
    """Rows with as many ways on as a set has bits. Most leaves are twins, and the others differ."""
    edges = [(hub, at, "x") for hub in (0, size - 1) for at in range(1, size - 1)]
    edges += [(at, at + 1, "y") for at in range(1, size - 2) if chance.random() < 0.4]
    return ["H", *["A"] * (size - 2), "H"], edges


def dense(chance, size):
    pairs = chance.sample(list(itertools.permutations(range(size), 2)), 3 * size)
    return chance.choices("AAB", k=size), [(a, b, "x") for a, b in pairs]


def many_types(chance, size):
    """More than have a table or a bit of their own, and each may lead to twins."""
    kinds = [(f"L{at % 3}", f"x{at}") for at in range(40)]
    labels, edges = ["A", "A"], [(0, 1, "x")]
    while len(labels) < size:
        (label, link), hub = chance.choice(kinds), chance.randrange(2)
        for _ in range(min(chance.randint(1, 3), size - len(labels))):
            edges.append((hub, len(labels), link))
            labels.append(label)
    return labels, edges


def padded(graph):
    labels, edges = graph
    return labels + labels[:1] * (TOO_WIDE - len(labels)), edges


@pytest.mark.parametrize("width", [32, 64, 128])
@pytest.mark.parametrize("family", [hubs, dense, many_types])
@pytest.mark.long
def test_bit_sets_and_lists_agree(family, width):
    chance = random.Random(width)
    graphs = [family(chance, size) for size in (width, width // 2 + 1, width - 1) * 2]
    mode = "directed" if width == 64 else "undirected"

    def result(graphs, method, *, tight=False):
        with counting_by(method):
            run = mine(graphs, 3, mode, tight=tight, max_edges=3)
            return {form_of(each): (each.support, list(each.occurrences())) for each in run}

    expected = result(list(map(padded, graphs)), "join")
    assert len(expected) > 5
    assert result(graphs, "join") == expected
    assert result(graphs, "mixed") == expected
    assert result(graphs, "join", tight=True) == expected
