"""Small random inputs, and mining them under limits small enough to reach every path."""

import contextlib
import dataclasses
import os
import warnings
from unittest import mock

from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st

import brute_force
import oofsg
import random_graphs
from oofsg.base.graph import Graph
from oofsg.execution.budget import Budget

MODES = {"undirected": {}, "directed": {"directed": True}, "linear": {"linear": True}}

TREE_KINDS = [
    {"trees": trees, "embedded": embedded}
    for trees in ("ordered", "unordered")
    for embedded in (False, True)
]


def kind_id(kind):
    return kind["trees"] + "-embedded" * kind["embedded"]


# Each counting method forced, and the two mixed. The last pauses after every step that it takes.
METHODS = {
    "join": {"SEARCH_FROM": 10**9},
    "mixed": {"SEARCH_FROM": 3},
    "search": {"SEARCH_FROM": 0},
    "solver": {"SEARCH_FROM": 0, "BACKTRACKS": False},
    "slices": {"SEARCH_FROM": 0, "BACKTRACKS": False, "SLICE_SECONDS": 0},
}


def counting_by(method):
    return mock.patch.multiple("oofsg.engine.tuning", **METHODS[method])


def examples(count):
    """Seeded. OOFSG_EXAMPLES multiplies the count, for a long run."""
    return settings(
        max_examples=max(1, round(count * float(os.environ.get("OOFSG_EXAMPLES", 1)))),
        derandomize=True,
        deadline=None,
        database=None,
        phases=[Phase.generate],  # the graphs come from a seed, which cannot shrink
        report_multiple_bugs=False,
        suppress_health_check=list(HealthCheck),
    )


@st.composite
def collections(draw, bushy=False):
    return random_graphs.variants(draw(st.randoms(use_true_random=True)), bushy)


@st.composite
def tangles(draw):
    return random_graphs.tangles(draw(st.randoms(use_true_random=True)))


def records(graphs, classes=None):
    return [
        Graph(
            f"g{at}", [f"v{v}" for v in range(len(labels))], labels, edges, classes and classes[at]
        )
        for at, (labels, edges) in enumerate(graphs)
    ]


@contextlib.contextmanager
def cramped():
    """A few graphs a shard, a few candidates a block, a few instances a chunk."""
    with (
        mock.patch("oofsg.readers.core.batching.SHARD_ROWS", 20),
        mock.patch("oofsg.execution.budget.MOST_NODES", 40),
        mock.patch("oofsg.execution.budget.MOST_DISCOVERIES", 30),
        mock.patch("oofsg.engine.tuning.ROW_BYTES", 1500),
        mock.patch("oofsg.execution.budget.HEAVY", 4),
    ):
        yield


@contextlib.contextmanager
def laid_out(vertices, cache):
    """In ranges of so many vertices, with so many bytes for the network, or with enough."""
    shares = Budget.for_network

    def with_little_cache(*arguments):
        return dataclasses.replace(shares(*arguments), cache=cache)

    with (
        mock.patch("oofsg.measures.images.RANGE_VERTICES", vertices),
        mock.patch.object(Budget, "for_network", with_little_cache if cache else shares),
    ):
        yield


layouts = st.builds(
    laid_out, st.sampled_from([7, 40, 2**24, 2**24]), st.sampled_from([None, 2, 150])
)


def mine(graphs, min_support, mode="undirected", *, tight=True, classes=None, **options):
    with warnings.catch_warnings(), cramped() if tight else contextlib.nullcontext():
        warnings.simplefilter("ignore", oofsg.InputWarning)
        return oofsg.mine(records(graphs, classes), min_support, **MODES[mode], **options)


def form_of(pattern):
    mode = "linear" if pattern.linear else "directed" if pattern.directed else "undirected"
    return brute_force.form((pattern.vertex_labels, pattern.edges), mode)


def found(run):
    """In the brute-force miner's terms. No pattern may come twice."""
    supports = {form_of(pattern): pattern.support for pattern in run}
    assert len(supports) == len(run)
    return supports
