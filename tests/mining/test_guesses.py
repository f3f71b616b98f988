"""A forecast or a first threshold must not cost more than the question itself."""

import itertools
from unittest import mock

import pytest

import oofsg
from cases import records
from oofsg.progress.events import Progress
from runs import molecules, text

DENSE = list("ab" * 5), [(a, b, "x") for a, b in itertools.combinations(range(10), 2)]
TINY = list("aba"), [(0, 1, "x"), (1, 2, "x")]


def mostly_dense(tiny):
    """The tiny graphs come last, where an evenly spaced sample meets few of them or none."""
    return records([DENSE] * (1000 - tiny) + [TINY] * tiny)


def heard(graphs, **keywords):
    """The run, the titles of its stages, and the levels of all its attempts."""
    stages, levels = [], []
    with (
        mock.patch.object(Progress, "start", lambda _, title, *__: stages.append(title)),
        mock.patch.object(Progress, "level_done", levels.append),
    ):
        return oofsg.mine(graphs, time_limit=120, **keywords), stages, levels


@pytest.mark.parametrize(("support", "tiny"), [("100%", 1), ("100%", 150), ("99%", 11)])
def test_no_sample_is_mined_where_a_few_graphs_decide(support, tiny):
    run, stages, _ = heard(mostly_dense(tiny), min_support=support)
    assert len(run) == 2
    assert "sampling" not in stages


def test_a_guess_ends_where_its_patterns_are_doubtful():
    """Just too few graphs share the dense one's millions of parts, and the sample cannot tell."""
    graphs = records([DENSE, TINY] * 999 + [TINY] * 2)
    run, stages, _ = heard(graphs, min_support=1000)
    assert len(run) == 2
    assert "sampling" in stages
    depths = [int(title.split()[-1]) for title in stages if title.startswith("levels")]
    assert max(depths, default=0) <= 4  # of the 25 levels that the dense graph has


def test_top_comes_from_above():
    run, _, levels = heard(mostly_dense(30), top=2)
    assert [pattern.support for pattern in run] == [1000, 1000]
    assert sum(level.candidates for level in levels) < 10


def test_top_takes_one_census_for_all_its_attempts():
    graphs = records(molecules(60))
    with mock.patch("oofsg._kernel.census", wraps=oofsg._kernel.census) as census:
        run, _, levels = heard(graphs, top=150)
    assert sum(level.edges == 1 for level in levels) > 2
    assert census.call_count == 1
    assert text(run) == text(oofsg.mine(graphs, 1, top=150, max_edges=12))
