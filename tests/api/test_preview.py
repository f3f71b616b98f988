"""`oofsg preview` and `oofsg.preview`."""

import gzip
import itertools
import json
import time
from unittest import mock

import pytest

import oofsg
from cases import records
from commands import oofsg_command, write_graphs
from oofsg.ingest import size_guess
from oofsg.previews.ladder import Ladder
from runs import molecules


@pytest.mark.long
def test_measured_rows_are_what_mining_gives(tmp_path):
    path = write_graphs(tmp_path / "graphs", molecules(6))
    flags = "--max-edges", 4, "--directed", "--time-limit", "1h"
    result = json.loads(oofsg_command("preview", path, *flags, "--json").stdout)
    assert [row["support"] for row in result["rows"]] == [6, 5, 4, 3, 2]
    for row in result["rows"]:
        runs = [
            oofsg.mine(path, row["share"], max_edges=4, directed=True, closed=closed)
            for closed in (False, True)
        ]
        assert [row["patterns"], row["closed_patterns"]] == list(map(len, runs))
        assert not row["estimates"]
    table = oofsg_command("preview", path, *flags).stdout
    assert table.splitlines()[-1].split()[:3] == ["30%", "2", str(len(runs[0]))]
    assert "~" not in table


@pytest.mark.parametrize("measure", ["mni", "vertex-disjoint"])
@pytest.mark.long
def test_a_measure_takes_shares_of_the_vertices(measure, tmp_path):
    path = write_graphs(tmp_path / "network", molecules(1, size=200))
    result = oofsg.preview(path, measure=measure, max_edges=2, time_limit="1h")
    assert (result["vertices"], result["rows"][-1]["support"]) == (200, 2)
    for row in result["rows"][-8::3]:
        assert row["patterns"] == len(oofsg.mine(path, row["share"], measure=measure, max_edges=2))
    table = oofsg_command("preview", path, "--measure", measure, "--max-edges", 1).stdout
    assert table.startswith("1 graph of 200 vertices\n")
    assert "give --measure" not in table


def test_an_answer_that_has_no_end_is_a_lower_bound():
    star = ["hub", *map(str, range(60))], [(0, at + 1, "x") for at in range(60)]
    (row,) = oofsg.preview(records([star] * 2), time_limit=1.5, memory="300MB")["rows"]
    assert row["estimates"]["patterns"] == "at least"


def test_a_sample_is_marked_in_every_figure():
    with (
        mock.patch("oofsg.readers.core.batching.SHARD_ROWS", 1000),
        mock.patch.multiple("oofsg.ingest.sample", MOST_ROWS=4000, LEAST_GRAPHS=10),
    ):
        result = oofsg.preview(records(molecules(600)), max_edges=1, time_limit="1h")
    assert 40 < result["graphs_mined"] < 200 < result["graphs"] == 600
    assert result["rows"][-1]["patterns"] == len(
        oofsg.mine(records(molecules(600)), 60, max_edges=1)
    )
    assert all(row["estimates"]["patterns"] == "estimate" for row in result["rows"])


def test_an_input_that_never_ends():
    with mock.patch("oofsg.readers.core.batching.SHARD_ROWS", 1000):
        result = oofsg.preview(itertools.cycle(records(molecules(50))), time_limit=1.5)
    assert (result["graphs"], result["read_all"]) == (None, False)
    assert all(row["estimates"]["seconds"] == "at least" for row in result["rows"])


def test_an_input_that_never_begins():
    def silent():
        time.sleep(3600)
        yield

    with pytest.raises(oofsg.Stopped, match="No graph was read"):
        oofsg.preview(silent(), time_limit=0.2)


def test_a_trend_is_followed_for_two_steps():
    ladder = Ladder(None, [80, 40, 20, 10, 5])
    ladder.finished = [(10, 1.0), (100, 10.0)]
    assert [tuple(ladder.figures(step)[0]) for step in range(1, 5)] == [
        (100, "exact"),
        (pytest.approx(1000), "estimate"),
        (pytest.approx(10_000), "estimate"),
        (100, "at least"),
    ]


@pytest.mark.long
@pytest.mark.parametrize("compress", [bytes, gzip.compress])
def test_the_size_of_a_file_is_guessed_from_its_start(tmp_path, compress):
    path = write_graphs(tmp_path / "graphs", molecules(12_000))
    path.write_bytes(compress(path.read_bytes()))
    guess = size_guess.graphs_in([path], molecules=False, memory=10**8)
    assert guess == pytest.approx(12_000, rel=0.1)
