"""Counts of every kind can pause within a task, and go on from what they saved."""

import random
from unittest import mock

import pytest

import oofsg
from cases import counting_by, records
from random_graphs import random_forest
from runs import molecules, stopping_at, text

FOREST = random_forest(random.Random(1), 14)
CASES = {
    "induced": (molecules(1, size=9), {"induced": True, "max_vertices": 5}),
    "linear": (molecules(1, size=6), {"linear": True, "max_edges": 3}),
    "ordered": ([FOREST], {"trees": "ordered", "max_edges": 3}),
    "embedded": ([FOREST], {"trees": "unordered", "embedded": True, "max_edges": 3}),
}


@pytest.mark.parametrize("kind", CASES)
@pytest.mark.parametrize("disk", [0, None])
def test_a_count_in_one_graph_is_saved_halfway(tmp_path, kind, disk):
    graphs, wanted = records(CASES[kind][0]), CASES[kind][1]
    expected, halfway = text(oofsg.mine(graphs, 1, **wanted)), set()
    with counting_by("slices"), oofsg.Store(tmp_path, disk=disk) as store:
        store.add(graphs)
        while True:
            try:
                with stopping_at(7):
                    run = store.mine(1, **wanted)
                break
            except oofsg.Stopped:
                for level in store._store.reader().catalog.runs[1].levels.values():
                    for block in level.candidates.values():
                        halfway.update(saved.read() for _, saved in block.remainders)
    assert text(run) == expected
    assert len(halfway) > 1


def test_a_linear_count_pauses_while_it_reads_stored_instances():
    """Small chunks make the rows of several patterns alternate in what is stored."""
    graphs, wanted = records(molecules(10, size=6)), {"linear": True, "max_edges": 4}
    expected, steps = text(oofsg.mine(graphs, 3, **wanted)), []

    def level_done(_, level):
        if level.edges == 3:
            oofsg.engine.tuning.SLICE_SECONDS = 0

    with (
        mock.patch.multiple("oofsg.engine.tuning", ROW_BYTES=1500, SLICE_SECONDS=100),
        mock.patch("oofsg.progress.events.Progress.level_done", level_done),
        mock.patch("oofsg.progress.events.Progress.searched", lambda _, more: steps.append(more)),
    ):
        assert text(oofsg.mine(graphs, 3, threads=1, **wanted)) == expected
    assert steps[0] == 0  # It paused before any portion was walked.
    assert len(steps) > 1
