"""Where the outcome is shuffled, every finding is false. Each correction must keep its promise."""

import random

import pytest

import oofsg
from cases import records
from runs import molecules

GRAPHS = records(molecules(80, size=8))
RUNS, MAX_P = 100, 0.2
MOST = 30  # Of 100 runs at 0.2, more go wrong in under 1% of all seeds.

TWO, THREE = ["a"] * 30 + ["b"] * 50, ["a", "b", "c", "c"] * 20
VALUES = [float(at // 2) for at in range(80)]


def runs_with_findings(outcomes, **options):
    chance = random.Random(1)
    return sum(
        bool(
            oofsg.mine(
                GRAPHS, classes=chance.sample(outcomes, 80), max_edges=4, threads=1, **options
            )
        )
        for _ in range(RUNS)
    )


@pytest.mark.long
@pytest.mark.filterwarnings("ignore::oofsg.InputWarning")
@pytest.mark.parametrize(
    ("outcomes", "options", "least"),
    [
        (TWO, {"min_support": 4}, 1),
        (TWO, {}, 1),
        (THREE, {}, 1),
        (VALUES, {"value_column": "value"}, 1),
        (TWO, {"distinct": 5}, 1),
        (TWO, {"adjust_for": "size"}, 1),
        # Shuffles must also use their allowance.
        (TWO, {"shuffles": 199}, 10),
        (THREE, {"shuffles": 199}, 10),
    ],
    ids=["given", "Tarone", "classes", "values", "distinct", "strata", "shuffles", "both"],
)
def test_few_runs_on_shuffled_outcomes_find_anything(outcomes, options, least):
    assert least <= runs_with_findings(outcomes, max_p=MAX_P, **options) <= MOST


def test_a_focus_with_max_p_always_warns_and_names_the_valid_way(tmp_path):
    with oofsg.Store(tmp_path) as store:
        store.add(GRAPHS, classes=TWO)
        for _ in "mined", "answered from the store":
            with pytest.warns(oofsg.InputWarning, match="chance findings.*leave out --focus"):
                store.mine(10, focus="a", max_p=0.05)
