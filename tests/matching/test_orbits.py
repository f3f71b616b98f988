"""How often each vertex lies at each orbit, against a list of all embeddings."""

import csv
import io
import json
import math
from collections import Counter
from random import Random

import numpy
import pytest

import brute_force
import oofsg
import random_graphs
from cases import mine, records
from commands import oofsg_command, write_graphs
from mixed.limits import limited
from oofsg.writers.matches import checked_format

PAW = ["a"] * 4, [(0, 1, "x"), (1, 2, "x"), (2, 0, "x"), (2, 3, "x")]
PATH = ["a"] * 3, [(0, 1, "x"), (1, 2, "x")]


def by_definition(patterns, graphs, mode, induced):
    """Each occurrence has an embedding for each of the pattern's symmetries."""
    rows = []
    for at, graph in enumerate(graphs):
        for number, pattern in enumerate(patterns):
            symmetries = brute_force.embeddings(pattern, pattern, mode)
            orbits = [min(images) for images in zip(*symmetries, strict=True)]
            places = Counter(
                pair
                for embedding in brute_force.embeddings(pattern, graph, mode, induced)
                for pair in zip(embedding, orbits, strict=True)
            )
            rows += (
                (at, v, number, orbit, n // len(symmetries)) for (v, orbit), n in places.items()
            )
    return [(number, f"g{at}", (orbit, f"v{v}", n)) for at, v, number, orbit, n in sorted(rows)]


@pytest.mark.parametrize("induced", [False, True])
@pytest.mark.parametrize("method", ["join", "solver"])
def test_orbits_are_those_of_the_definition(method, induced):
    """With the solver, a census counts the small patterns. Some graphs have edges that are rare."""
    for seed, family in enumerate([random_graphs.tangles, random_graphs.multigraphs] * 2):
        graphs, mode = family(Random(seed)), ("directed", "undirected")[seed // 2]
        run = mine(graphs[:1], 1, mode, tight=False, induced=induced, min_edges=0, max_edges=5)
        patterns = [(each.vertex_labels, each.edges) for each in run]
        with limited([method], {"oofsg.matching.orbits.MOST_CELLS": 3000}):
            rows = list(run.matches(records(graphs), orbits=True))
        assert rows == by_definition(patterns, graphs, mode, induced)


def test_a_query_names_orbits_by_its_own_vertices():
    rows = list(oofsg.find(records([PAW, PATH]), records([PAW]), orbits=True))
    assert rows == by_definition([PAW, PATH], [PAW], "undirected", False)


def test_a_hub_is_counted_beyond_64_bits_and_refused_by_a_matrix():
    pytest.importorskip("scipy")
    small, large = ((["a"] * n, [(0, at, "x") for at in range(1, n)]) for n in (17, 301))
    found = oofsg.find(records([small]), records([large]), orbits=True)
    counts = [count for _, _, (_, _, count) in found]
    assert counts == [math.comb(300, 16)] + [math.comb(299, 15)] * 300
    with pytest.raises(oofsg.InputError, match="64-bit"):
        found.features(orbits=True)


def test_trees_are_refused():
    run = mine([PATH], 1, trees="ordered")
    with pytest.raises(oofsg.UsageError, match="--orbits is for plain or --induced"):
        list(run.matches(orbits=True))


@pytest.mark.long
def test_every_format_has_the_same_counts(tmp_path):
    sparse, matrix_market = pytest.importorskip("scipy.sparse"), pytest.importorskip("scipy.io")
    write_graphs(tmp_path / "in.txt", [PATH, PAW])
    with oofsg.Store(tmp_path / "store") as store:
        store.add(tmp_path / "in.txt")
        features = store.mine(1, induced=True, max_vertices=3).features(orbits=True).toarray()
    # The columns are an edge, a path's middle and end, and a triangle, in the order of the codes.
    assert sorted(features[5].tolist()) == [0, 1, 2, 3]

    def matched(*flags):
        return oofsg_command("match", "--store", tmp_path / "store", "--orbits", *flags).stdout

    matched("-o", tmp_path / "out.npz")
    names = numpy.load(tmp_path / "out.npz")
    assert (sparse.load_npz(tmp_path / "out.npz").toarray() == features).all()
    assert (matrix_market.mmread(io.StringIO(matched("--to", "mtx"))).toarray() == features).all()
    keys = "pattern", "graph", "orbit", "vertex", "occurrences"
    expected = [
        [names["patterns"][c], names["graphs"][r], names["orbits"][c], names["vertices"][r], n]
        for (r, c), n in numpy.ndenumerate(features)
        if n
    ]
    objects = [json.loads(line) for line in matched("--to", "jsonl").splitlines()]
    assert objects == [dict(zip(keys, row, strict=True)) for row in expected]
    assert list(csv.reader(matched().splitlines())) == [
        list(map(str, row)) for row in [keys, *expected]
    ]


def test_a_pdb_file_is_refused(tmp_path):
    with pytest.raises(oofsg.UsageError, match="leave out --orbits"):
        checked_format(tmp_path / "orbits.pdb", None, "orbits")
