"""The engine against the brute-force miner, on seeded random inputs."""

import dataclasses
import os
import subprocess
import sys
from collections import Counter
from pathlib import Path
from unittest import mock

import pytest
from hypothesis import given
from hypothesis import strategies as st

import brute_force
from cases import MODES, collections, examples, form_of, mine
from mixed.drawing import SERIES
from mixed.points import series
from mixed.running import run_cases
from oofsg.spec.request import Request
from oofsg.spec.settings import Settings
from random_cases import IN_MEMORY
from random_graphs import shuffled

supports = st.integers(1, 3)
connected = st.sampled_from(["undirected", "directed"])
deltas = st.sampled_from(["0", "0", "1/5", "1/3", "1/2", "1"])
size_limits = {"max_edges": st.integers(2, 5), "max_vertices": st.integers(1, 5)}
limits = st.fixed_dictionaries(
    {},
    optional={
        **size_limits,
        "min_edges": st.integers(0, 2),
        "shape": st.sampled_from(["tree", "path", "clique"]),
    },
)


def outcomes(first_series, count):
    for start in range(first_series * SERIES, (first_series + count) * SERIES, SERIES):
        yield from run_cases(range(start, start + SERIES), IN_MEMORY)


@pytest.mark.parametrize(("first", "count"), [(0, 4), pytest.param(4, 60, marks=pytest.mark.long)])
def test_mixed_cases(first, count):
    share, tags = float(os.environ.get("OOFSG_EXAMPLES", 1)), Counter()
    for seed, own, failure in outcomes(first, max(1, round(count * share))):
        assert not failure, f"scripts/random_cases.py --cases 1 --first-seed {seed}\n{failure}"
        tags.update(own)
    assert tags["outcome", "equal"] > 4 * (tags["outcome", "refused"] + tags["outcome", "empty"])
    if count * share >= 16:  # or a renamed constant could leave a path untried
        headings = Counter(heading for heading, _ in tags)
        assert (headings["kind"], headings["selection"], headings["work"]) == (22, 23, 11)


@pytest.mark.long
def test_every_option_is_drawn():
    cases = (case for number in range(16) for batch in series(number).batches() for case in batch)
    drawn = {name for case in cases if case.expected for name in case.options}
    drawn |= {"closed", "maximal"}  # as a delta of 0 and 1
    drawn |= {"strata", "explaining"}  # The API sets these, and no user gives them.
    assert drawn == {field.name for field in dataclasses.fields(Request)}


@pytest.mark.parametrize(
    "fault",
    [
        mock.patch.object(Settings, "tolerance", lambda _: 1),
        mock.patch("oofsg.mining.selection.commonest.Retry", lambda _: None),
        mock.patch.object(Request, "check_suits", lambda *_: None),
    ],
    ids=["delta is closed", "top gives up", "nothing is refused"],
)
@pytest.mark.long
def test_a_planted_fault_is_found(fault):
    with fault:
        assert any(outcome.failure for outcome in outcomes(0, 16))


def test_the_oracle_loads_nothing_of_the_product():
    check = "import sys, brute_force; sys.exit('oofsg' in sys.modules)"
    path = {"PYTHONPATH": str(Path(brute_force.__file__).parents[1])}
    subprocess.run([sys.executable, "-c", check], env=os.environ | path, check=True)


@examples(20)
@given(collections(), connected, st.integers(1, 12), st.sampled_from([None, "0"]), limits)
@pytest.mark.long
def test_top_takes_the_most_frequent_and_the_earliest_among_equals(
    graphs, mode, top, delta, limited
):
    everything = mine(graphs, 1, mode, delta=delta, **limited)
    best = sorted(everything, key=lambda pattern: -pattern.support)[:top]
    run = mine(graphs, None, mode, top=top, delta=delta, **limited)
    assert [(p.code, p.support) for p in run] == [
        (p.code, p.support) for p in sorted(best, key=lambda pattern: pattern.id)
    ]


@examples(15)
@given(collections(), supports, connected, st.randoms(use_true_random=True))
def test_numbering_order_and_threads_change_nothing(graphs, support, mode, random):
    mixed = [shuffled(random, graph) for graph in random.sample(graphs, len(graphs))]
    first = mine(graphs, support, mode, threads=1, tight=False)
    second = mine(mixed, support, mode, threads=3, disk=0)
    assert b"".join(first._view.text()) == b"".join(second._view.text())


@examples(15)
@given(collections(), supports, st.sampled_from(list(MODES)), st.none() | deltas)
def test_the_parent_is_the_longest_reported_beginning(graphs, support, mode, delta):
    patterns = list(mine(graphs, support, mode, delta=delta))
    ids = {form_of(pattern): pattern.id for pattern in patterns}
    for pattern in patterns:
        beginnings = []
        for size in range(1, len(pattern.edges)):
            edges = pattern.edges[:size]
            vertices = sorted({end for edge in edges for end in edge[:2]})
            beginning = brute_force.renumbered(pattern.vertex_labels, edges, vertices, mode)
            beginnings.append(ids.get(brute_force.form(beginning, mode)))
        reported = [number for number in beginnings if number is not None]
        assert pattern.parent_id == (reported[-1] if reported else None)
