"""What oofsg takes care not to rely on in its libraries."""

import re
import tomllib
from array import array
from pathlib import Path
from unittest import mock

import highspy
from packaging.requirements import Requirement

from oofsg.measures.disjoint import packing_program

ROOT = Path(__file__).parents[2]


def test_nothing_waits_with_a_call_that_fails_above_1023_open_files():
    folders = "oofsg", "storage", "scripts", "tests"
    files = [path for folder in folders for path in (ROOT / folder).rglob("*.py")]
    use = re.compile(r"select\.select\(|^from select import", re.MULTILINE)
    assert len(files) > 100
    assert [path for path in files if use.search(path.read_text())] == []


def test_the_release_of_highs_with_wrong_verdicts_is_ruled_out():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    (highs,) = (each for each in map(Requirement, listed) if each.name == "highspy")
    assert list(highs.specifier.filter(["1.13.0", "1.14.0", "1.15.0"])) == ["1.13.0", "1.15.0"]


def test_no_verdict_on_an_integer_program_comes_from_presolve():
    presolves = []

    def run(highs, real=highspy.Highs.run):
        if len(highs.getLp().integrality_):
            presolves.append(highs.getOptions().presolve)
        return real(highs)

    # The edges of two triangles: the relaxation allows three, and only two are disjoint.
    starts, items = array("I", range(0, 13, 2)), array("I", [0, 1, 1, 2, 2, 0, 3, 4, 4, 5, 5, 3])
    tangle = starts.tobytes(), items.tobytes(), b"\1".ljust(6, b"\0")
    with mock.patch.object(highspy.Highs, "run", run):
        assert packing_program.largest_packing(*tangle, 6, 0) == 2
    assert presolves == ["off"]
