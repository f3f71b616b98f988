"""--cover, against the plain greedy method on the full result."""

import contextlib
from unittest import mock

import pytest
from hypothesis import given
from hypothesis import strategies as st

import oofsg
from cases import MODES, collections, cramped, examples, mine, records
from oofsg.execution.clock import Clock
from runs import molecules


def greedy(run, most, wanted):
    holders = {pattern.code: set(pattern.graph_ids()) for pattern in run}
    left, picks = set(wanted), []
    while holders and len(picks) < most:
        code = max(holders, key=lambda each: len(holders[each] & left))  # the first of equals
        if not holders[code] & left:
            break
        picks.append((code, len(holders[code] & left)))
        left -= holders[code]
    return picks


def picks_of(run):
    ranked = sorted(run, key=lambda pattern: pattern.cover_rank)
    assert [pattern.cover_rank for pattern in ranked] == list(range(1, len(run) + 1))
    return [(pattern.code, pattern.graphs_added) for pattern in ranked]


@examples(8)
@given(collections(), st.randoms(use_true_random=True))
def test_cover_follows_its_definition(some, chance):
    graphs = some + molecules(16, size=5, seed=chance.random())
    classes = ["a", "b", *chance.choices(["a", "b", None], k=len(graphs) - 2)]
    mode, focus = chance.choice(list(MODES)), chance.choice([None, "a"])
    most = chance.choice([1, 3, 100])
    options = {
        "classes": classes,
        "focus": focus,
        "max_complement": chance.choice([None, 1]) if focus else None,
        "closed": chance.random() < 0.3,
        "top": chance.choice([None, None, 8]),
        "min_edges": chance.randint(1, 2),
        "max_edges": 2 if mode == "linear" else 3,
    }
    every = mine(graphs, 1, mode, **options)
    with mock.patch("oofsg.mining.selection.greedy_cover.FIRST_BATCH", 2):
        run = mine(graphs, 1, mode, cover=most, **options)
    wanted = [f"g{at}" for at, name in enumerate(classes) if focus in (None, name)]
    assert picks_of(run) == greedy(every, most, wanted)


@pytest.mark.long
def test_a_cover_can_be_stopped_and_keeps_its_tests(tmp_path):
    graphs = records(molecules(40, size=6), ["a", "b"] * 20)
    wanted, stages, run = {"min_edges": 3, "max_edges": 3}, [], None

    def save_and_stop(_):
        if stages[-1] == "cover" and stages.count("cover") < 8:
            raise oofsg.Stopped("Stopped.")

    with cramped():
        every = oofsg.mine(graphs, 2, **wanted)
        with (
            mock.patch("oofsg.progress.events.Progress.start", lambda _, s, *__: stages.append(s)),
            mock.patch.object(Clock, "checkpoint_due", return_value=True),
            mock.patch.object(Clock, "saved", save_and_stop),
        ):
            while run is None:
                with contextlib.suppress(oofsg.Stopped):
                    run = oofsg.mine(graphs, 2, cover=6, store=tmp_path / "store", **wanted)
    assert stages.count("cover") == 8
    assert picks_of(run) == greedy(every, 6, [graph.name for graph in graphs])
    assert run._stored._tested == len(every)
    assert list(run.to_pandas().columns[-2:]) == ["cover_rank", "graphs_added"]
