"""A narrower question takes no more work than the wider one: a quick part of the cliff hunter."""

import subprocess
import sys
from pathlib import Path

import pytest

import hunt_cliffs
from hunt_cliffs import Cost

HUNTER = Path(hunt_cliffs.__file__)


@pytest.mark.long
def test_no_cliff_in_one_seed_of_each_family():
    """The hunter forks, so it gets a process that has no threads of other tests."""
    seeds = map(str, range(99, 99 + len(hunt_cliffs.FAMILIES)))
    command = [sys.executable, HUNTER, "--counts", "--patience", "10", "--seeds", *seeds]
    result = subprocess.run(command, capture_output=True, text=True, timeout=600, check=False)
    assert result.returncode == 0, result.stdout + result.stderr
    assert "0 of 0 narrower" not in result.stdout


@pytest.mark.parametrize(("times_the_work", "flagged"), [(1, 0), (3, hunt_cliffs.CASES_FOR_A_SEED)])
def test_the_hunter_flags_what_takes_over_twice_the_work(monkeypatch, times_the_work, flagged):
    answer = hunt_cliffs.Answer([2, 3, 4], 3, 4, [None] * 3)
    costs = iter([1] + [times_the_work] * hunt_cliffs.CASES_FOR_A_SEED)

    def cost_of(*_):
        return Cost(0, next(costs) * 10**7, 10**5, 3, answer, "finished")

    monkeypatch.setattr(hunt_cliffs, "_cost_of", cost_of)
    assert len(hunt_cliffs.hunt(0, by_counts=True).flagged) == flagged
