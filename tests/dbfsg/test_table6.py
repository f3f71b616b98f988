import importlib.util
import sys
from pathlib import Path

import pytest

import oofsg

spec = importlib.util.spec_from_file_location(
    "table6", Path(__file__).parents[2] / "scripts/table6.py"
)
table6 = importlib.util.module_from_spec(spec)
spec.loader.exec_module(table6)


def test_each_input_is_what_generate_writes(tmp_path):
    paths = table6.write_inputs(tmp_path, [3, 31])
    oofsg.generate(tmp_path / "three.txt", 3, seed=table6.SEED)
    assert paths[3].read_bytes() == (tmp_path / "three.txt").read_bytes()


def test_cells_beyond_one_that_exceeded_the_limit_are_skipped(tmp_path, monkeypatch):
    def compare(path, support, *, engines, time_limit, **_):
        slow = engines == ["sqlite"] and support == "3%"
        engine = {
            "name": engines[0],
            "status": "time limit" if slow else "finished",
            "seconds": None if slow else {"oofsg": 1, "duckdb": 4, "sqlite": 9}[engines[0]],
            "digest": None if slow else f"{path} {support}",
        }
        return {"engines": [engine], "threads": 1, "memory": 1, "time_limit": time_limit}

    monkeypatch.setattr(oofsg, "compare", compare)
    monkeypatch.setattr(table6, "find_spec", lambda name: True)
    setup = {"sizes": [50_000, 100_000], "supports": [1, 3, 7], "threads": 1, "memory": None}
    results = table6.Results(tmp_path / "results.json", setup)
    table6.measure(results, {50_000: "small", 100_000: "large"}, limit=30, budget=1000)
    results = table6.Results(tmp_path / "results.json", {})
    ran = {cell[1:] for cell in results.cells if cell[0] == "sqlite"}
    assert ran == {(50_000, 7), (50_000, 3), (100_000, 7)}
    assert "| 100,000 | 1% | – | 1.0 s | 4.0 s | skipped | 4.0 | 1.8 |" in table6.table(results)
    assert "stopped at 30 s" in table6.table(results)
    assert not results.disagreements()
    results.cells["duckdb", 50_000, 1]["digest"] = "another"
    assert results.disagreements() == [(50_000, 1)]


@pytest.mark.long
def test_a_small_table_and_its_plot(tmp_path, monkeypatch, capsys):
    pytest.importorskip("matplotlib")
    plot = tmp_path / "plot.png"
    arguments = [tmp_path / "results.json", "--plot", plot, "--sizes", 100, "--supports", 20]
    monkeypatch.setattr(sys, "argv", ["table6.py", *map(str, arguments)])
    table6.main()
    row = capsys.readouterr().out.splitlines()[2].split(" | ")
    assert row[3].endswith(" s") and row[5].endswith(" s")
    assert plot.read_bytes().startswith(b"\x89PNG")
