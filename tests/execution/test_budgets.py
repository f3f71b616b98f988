"""Memory and disk stay within what the user gives."""

import random
import re
import subprocess
import sys
from unittest import mock

import pytest
from click.testing import CliRunner

import oofsg
from cases import records
from commands import oofsg_command, write_graphs
from oofsg.cli import cli
from oofsg.execution.budget import Budget
from oofsg.execution.instance_cache import InstanceCache
from runs import molecules, text

PEAK = """
import atexit, sys
atexit.register(lambda: print(open("/proc/self/status").read(), file=sys.stderr))
from oofsg.cli import main
main()
"""


def peak_of(*words, command=("mine", "-o", "/dev/null")):
    command = [sys.executable, "-c", PEAK, *command, *map(str, words)]
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    return 1024 * int(re.search(r"VmHWM:\s*(\d+)", result.stderr)[1]), result.stderr


def star(leaves):
    return ["hub", *leaves], [(0, at + 1, "x") for at in range(len(leaves))]


def many_graphs():
    return molecules(2000) * 40, ["-s", "10%"]


def rare_in_many_graphs():
    """Their subtrees are searched, in graphs that do not all stay in memory."""
    return molecules(20_000, size=20) * 8, ["-s", 64, "--max-edges", 8]


def many_patterns():
    return [star(range(18))] * 2, ["-s", 2]


def quick_patterns():
    return [star(range(3000))] * 2, ["-s", 2, "--max-edges", 2, "--min-edges", 2, "--top", 10**6]


def many_labels():
    return [star([f"{graph}.{leaf}" for leaf in range(20)]) for graph in range(12_000)], ["-s", 2]


def many_instances():
    chance = random.Random(1)
    edges = [
        (a, b, "x")
        for a in range(100)
        for b in range(a)
        if a % 2 != b % 2 and chance.random() < 0.3
    ]
    return [(["A"] * 100, edges)], ["-s", 1, "--max-edges", 5]  # no odd cycle is ever found


@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak from /proc")
@pytest.mark.parametrize(
    "make",
    [many_graphs, rare_in_many_graphs, many_patterns, quick_patterns, many_labels, many_instances],
)
@pytest.mark.long
def test_the_least_budget_holds(tmp_path, make):
    graphs, flags = make()
    peak, _ = peak_of(write_graphs(tmp_path / "graphs", graphs), *flags, "--memory", "112MB")
    assert peak <= 112e6


@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak from /proc")
@pytest.mark.long
def test_a_graph_too_large_for_the_budget_names_one_that_does(tmp_path):
    path = write_graphs(tmp_path / "graphs", [star(["leaf"] * 500_000)])
    flags = path, "-s", 1, "--max-edges", 3, "--memory"
    message = oofsg_command("mine", *flags, "112MB", status=2).stderr
    least = int(re.search(r"--memory (\d+)MB", message)[1])
    peak, log = peak_of(*flags, f"{least}MB")
    assert peak <= least * 1e6
    assert "3 patterns" in log


def test_instance_blocks_stay_within_the_disk_budget(tmp_path):
    graphs, seen, put = records(molecules(400)), [], InstanceCache.put

    def watch(instances, *arguments):
        seen.append(
            sum(file.size for file in instances.files().values())
            + (arguments[1].size if arguments[1] else 0)
        )
        put(instances, *arguments)

    with (
        mock.patch("oofsg.readers.core.batching.SHARD_ROWS", 1000),
        mock.patch.object(InstanceCache, "put", watch),
    ):
        free = oofsg.mine(graphs, 20)
        budget = max(seen) // 3
        seen.clear()
        bounded = oofsg.mine(graphs, 20, disk=budget)
    assert budget / 2 < max(seen) <= budget
    assert text(bounded) == text(free)


@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak from /proc")
@pytest.mark.long
def test_parquet_with_a_million_graphs_in_one_row(tmp_path):
    parquet = pytest.importorskip("pyarrow.parquet")
    path = write_graphs(tmp_path / "graphs", [star(["leaf"])] * 1_500_000)
    oofsg.mine(path, 2, store=tmp_path / "store")
    flags = "--store", tmp_path / "store", "-o", tmp_path / "out.parquet", "--where"
    assert peak_of(*flags, "--memory", "256MB", command=["export"])[0] <= 256e6
    assert len(parquet.read_table(tmp_path / "out.parquet")["graphs"][0]) == 1_500_000


@pytest.mark.parametrize("command", ["status", "verify", "export", "report -o -", "drop --run 1"])
def test_every_command_that_reads_a_store_has_a_budget(tmp_path, command):
    oofsg.mine(records(molecules(5)), 5, store=tmp_path / "store")
    words = [*command.split(), "--store", str(tmp_path / "store"), "--memory"]
    assert "too little" in CliRunner().invoke(cli, [*words, "10MB"]).stderr
    assert CliRunner().invoke(cli, [*words, "200MB"]).exit_code == 0


def test_any_number_of_threads_is_cut_to_what_memory_allows():
    assert 1 <= Budget(10**15, "400MB").for_shards(1000, 0).threads < 20
