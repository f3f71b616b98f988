"""Shards that are counted in batches, as on a cluster, but on this process's threads."""

from unittest import mock

import pytest
from hypothesis import given
from hypothesis import strategies as st

import brute_force
from cases import METHODS, MODES, collections, counting_by, examples, found, mine
from oofsg.execution.executor import Threads
from runs import molecules, text


def in_batches_of(size):
    return mock.patch.object(Threads, "batch_size", lambda *_: size)


@examples(30)
@given(
    st.lists(collections(), min_size=2, max_size=3),
    st.sampled_from(list(MODES)),
    st.sampled_from([{"max_edges": 4}, {"delta": 0}]),
    st.sampled_from(list(METHODS)),
    st.sampled_from([2, 4, 16]),
)
@pytest.mark.long
def test_batches_change_no_result(parts, mode, wanted, method, size):
    graphs = [graph for part in parts for graph in part]
    with in_batches_of(size), counting_by(method):
        run = mine(graphs, 3, mode, **wanted)
    assert found(run) == brute_force.mine(graphs, 3, mode, **wanted)


@pytest.mark.parametrize("measure", ["graphs", "mni"])
def test_a_census_too_large_to_sum_comes_shard_by_shard(measure):
    graphs = molecules(12, size=8)
    expected = text(mine(graphs, 4, measure=measure, max_edges=3))
    with (
        in_batches_of(4),
        mock.patch("oofsg.execution.batches._MOST_CENSUS_BYTES", 0),
        mock.patch("oofsg.measures.images.RANGE_VERTICES", 10),
    ):
        assert text(mine(graphs, 4, measure=measure, max_edges=3)) == expected != b""
