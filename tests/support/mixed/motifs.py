"""Sets a run's statistics from random networks against their definition."""

import pytest

from brute_force import embeddings
from brute_force.motifs import against_chance, what_is_kept
from drawn_networks import drawing_from, joined


def compare_with_chance(run, case):
    """The first and the last pattern stand for all, as brute force is slow."""
    mode, real = "directed" if run.directed else "undirected", joined(case.oracle.graphs)
    networks = list(map(drawing_from(run, case.oracle.graphs), range(case.options["shuffles"])))
    assert all(what_is_kept(each, mode) == what_is_kept(real, mode) for each in networks)
    for pattern in {run[0], run[-1]}:
        shape, induced = (pattern.vertex_labels, pattern.edges), "induced" in case.options
        own, *others = (len(embeddings(shape, each, mode, induced)) for each in [real, *networks])
        expected = against_chance(pattern.support, [n * pattern.support // own for n in others])
        found = pattern.random_mean, pattern.random_sd, pattern.z_score, pattern.p_value
        assert found == pytest.approx(expected), f"the random networks of {pattern}"
