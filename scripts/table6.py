"""Reproduce Table 6 of the OO-FSG paper: oofsg against DB-FSG on synthetic directed graphs.

oofsg runs every cell. The SQL engines run the cheapest cells first until their budget is spent.
Each result is saved at once, and the same command goes on from the saved results.

    python scripts/table6.py table6.json --plot table6.png --cell-limit 120 --sql-budget 360
"""

import argparse
import json
import mmap
import os
import platform
import sys
import tempfile
import time
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import oofsg

Record = dict[str, Any]
Cell = tuple[str, int, int]  # engine, graphs, support in percent

MAX_EDGES = 5
SEED = 6
NAMES = {"oofsg": "oofsg", "duckdb": "DuckDB", "sqlite": "SQLite"}
COLOURS = {"oofsg": "#0072b2", "duckdb": "#e69f00", "sqlite": "#009e73"}

# Seconds of DB-FSG and of OO-FSG in Srichandan and Sunderraman (2011), by graphs and support.
PAPER = {
    50_000: {1: (357, 353)},
    100_000: {1: (1349, 731), 3: (1220, 656), 5: (1061, 563), 7: (827, 484)},
    200_000: {1: (2439, 1331), 3: (2002, 1206), 5: (1717, 1117), 7: (1622, 1030)},
    300_000: {1: (5887, 2221), 3: (5394, 2141), 5: (5137, 2019), 7: (4164, 1863)},
    400_000: {1: (9502, 2879), 3: (8228, 2457), 5: (7156, 2426), 7: (6962, 2313)},
}


class Results:
    """The cells that were run, kept in a JSON file."""

    def __init__(self, path: Path, setup: Record) -> None:
        self.path = path
        saved: Record = (
            json.loads(path.read_text()) if path.exists() else {"setup": setup, "cells": []}
        )
        self.setup: Record = saved["setup"]
        self.cells: dict[Cell, Record] = {
            (cell["name"], cell["graphs"], cell["percent"]): cell for cell in saved["cells"]
        }

    def add(self, cell: Cell, record: Record) -> None:
        self.cells[cell] = {**record, "graphs": cell[1], "percent": cell[2]}
        draft = self.path.with_name(self.path.name + ".part")
        draft.write_text(json.dumps({"setup": self.setup, "cells": [*self.cells.values()]}))
        draft.replace(self.path)

    def seconds(self, cell: Cell) -> float | None:
        return self.cells.get(cell, {}).get("seconds")

    def easier(self, cell: Cell) -> list[Record]:
        """The engine's results on no more graphs and at no lower support."""
        return [
            record
            for (engine, graphs, percent), record in self.cells.items()
            if engine == cell[0] and graphs <= cell[1] and percent >= cell[2]
        ]

    def exceeded(self, cell: Cell) -> float:
        """A time limit that the cell must exceed, because an easier one did; else 0."""
        stopped = (r["time_limit"] for r in self.easier(cell) if r["status"] == "time limit")
        return float(max(stopped, default=0))

    def forecast(self, cell: Cell) -> float:
        """Time grows about in step with the graphs. The smallest input is the least telling."""
        by_support = {
            record["percent"]: record["seconds"] * cell[1] / record["graphs"]
            for record in sorted(self.easier(cell), key=lambda record: record["graphs"])
            if record["seconds"]
        }
        return float(max(by_support.values(), default=0))

    def ratio(self, graphs: int, percent: int) -> float | None:
        """The faster SQL engine's time over oofsg's."""
        ours = self.seconds(("oofsg", graphs, percent))
        times = [time for name in NAMES if (time := self.seconds((name, graphs, percent)))]
        return min(times[1:]) / ours if ours and times[1:] else None

    def disagreements(self) -> list[tuple[int, int]]:
        digests: dict[tuple[int, int], set[str]] = {}
        for (_, graphs, percent), record in self.cells.items():
            digests.setdefault((graphs, percent), set()).update(filter(None, [record["digest"]]))
        return [place for place, found in digests.items() if len(found) > 1]


def write_inputs(folder: Path, sizes: list[int]) -> dict[int, Path]:
    """A smaller input is the start of a larger one, and cutting is faster than generating."""
    paths = {size: folder / f"{size}.txt" for size in sizes}
    oofsg.generate(paths[sizes[-1]], sizes[-1], seed=SEED)
    with (
        paths[sizes[-1]].open("rb") as file,
        mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as text,
    ):
        for size in sizes[:-1]:
            paths[size].write_bytes(text[: text.find(b"t # %d\n" % size)])
    os.sync()  # or writing them back would slow the first cells
    return paths


def run_cell(results: Results, cell: Cell, path: Path, limit: float | None) -> None:
    engine, graphs, percent = cell
    result = oofsg.compare(
        path,
        f"{percent}%",
        max_edges=MAX_EDGES,
        directed=True,
        engines=[engine],
        threads=results.setup["threads"],
        memory=results.setup["memory"],
        time_limit=limit,
    )
    limits = {name: result[name] for name in ("threads", "memory", "time_limit")}
    results.add(cell, {**result["engines"][0], **limits})
    print(f"{engine}, {graphs:,} graphs, {percent}%: {show_time(results, cell)}", file=sys.stderr)


def measure(results: Results, paths: dict[int, Path], limit: float, budget: float) -> None:
    engines = [name for name in NAMES if name != "duckdb" or find_spec("duckdb")]
    supports = results.setup["supports"][::-1]
    cells = [(name, size, percent) for name in engines for size in paths for percent in supports]
    for cell in cells:
        if cell[0] == "oofsg" and not results.seconds(cell):
            run_cell(results, cell, paths[cell[1]], None)
    deadline = time.monotonic() + budget
    waiting = [cell for cell in cells if cell[0] != "oofsg" and not results.seconds(cell)]
    while waiting := [cell for cell in waiting if results.exceeded(cell) < limit]:
        cell = min(waiting, key=results.forecast)
        left = deadline - time.monotonic()
        if left <= min(results.forecast(cell), limit):
            return
        waiting.remove(cell)
        run_cell(results, cell, paths[cell[1]], min(limit, round(left + 0.1, 1)))


def paper_ratio(graphs: int, percent: int) -> float | None:
    times = PAPER.get(graphs, {}).get(percent)
    return times[0] / times[1] if times else None


def show_time(results: Results, cell: Cell) -> str:
    record = results.cells.get(cell)
    if record is None:
        return "skipped" if results.exceeded(cell) else "not run"
    if record["status"] == "time limit":
        return f"stopped at {record['time_limit']:g} s"
    return f"{record['seconds']:.1f} s" if record["seconds"] else str(record["status"])


def table(results: Results) -> str:
    heading = ["Graphs", "Support", "Patterns", *NAMES.values(), "Faster SQL ÷ oofsg"]
    rows = [[*heading, "Paper's ratio"], ["---:"] * (len(heading) + 1)]
    for graphs in results.setup["sizes"]:
        for percent in results.setup["supports"]:
            patterns = results.cells.get(("oofsg", graphs, percent), {}).get("patterns")
            ratios = results.ratio(graphs, percent), paper_ratio(graphs, percent)
            rows.append(
                [
                    f"{graphs:,}",
                    f"{percent}%",
                    "–" if patterns is None else f"{patterns:,}",
                    *(show_time(results, (name, graphs, percent)) for name in NAMES),
                    *(f"{ratio:.1f}" if ratio else "–" for ratio in ratios),
                ]
            )
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def plot(results: Results, path: Path) -> None:
    from matplotlib.figure import Figure

    sizes, supports = results.setup["sizes"], results.setup["supports"]
    figure = Figure(figsize=(2.6 * len(supports) + 2.2, 5.6), layout="constrained")
    panels = figure.subplots(2, len(supports), sharex=True, sharey="row", squeeze=False)

    def line(axes: Any, values: list[float | None], label: str, style: str, colour: str) -> None:
        points = [value or float("nan") for value in values]
        axes.plot([size / 1000 for size in sizes], points, style, color=colour, label=label, ms=4)

    for (times, ratios), percent in zip(panels.T, supports, strict=True):
        for engine, name in NAMES.items():
            seconds = [results.seconds((engine, size, percent)) for size in sizes]
            line(times, seconds, name, "o-", COLOURS[engine])
        ours = [results.ratio(size, percent) for size in sizes]
        line(ratios, ours, "faster SQL ÷ oofsg", "o-", "black")
        theirs = [paper_ratio(size, percent) for size in sizes]
        line(ratios, theirs, "paper: DB-FSG ÷ OO-FSG", "s--", "grey")
        times.set(title=f"support {percent}%", yscale="log")
        times.yaxis.set_major_formatter("{x:g}")
        times.tick_params(which="minor", labelleft=False)
        ratios.set(xlabel="thousands of graphs")
    for row, label in zip(panels, ("seconds", "ratio of times"), strict=True):
        row[0].set_ylabel(label)
        row[-1].legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
        for axes in row:
            axes.grid(alpha=0.3)
    panels[1, 0].set_ylim(bottom=0)
    figure.suptitle("Loading and mining up to five edges; a missing point was not measured")
    figure.savefig(path, dpi=110)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("results", type=Path, help="the JSON file of results")
    add("--plot", type=Path, help="draw the results here (needs matplotlib)")
    add("--no-run", action="store_true", help="only print and draw the saved results")
    add("--cell-limit", type=float, default=120, help="seconds for one SQL cell (120)")
    add("--sql-budget", type=float, default=360, help="seconds for all SQL cells (360)")
    add("--sizes", type=int, nargs="+", default=[*PAPER], help="numbers of graphs")
    add("--supports", type=int, nargs="+", default=[1, 3, 5, 7], help="in percent")
    add("--threads", type=int, help="for each engine (all cores)")
    add("--memory", help="for each engine (half of what is free)")
    return parser.parse_args()


def main() -> None:
    arguments = parse_arguments()
    setup = {
        "sizes": sorted(set(arguments.sizes)),
        "supports": sorted(set(arguments.supports)),
        "threads": arguments.threads,
        "memory": arguments.memory,
        "machine": f"{platform.machine()}, {os.cpu_count()} cores",
    }
    results = Results(arguments.results, setup)
    if arguments.no_run and not results.cells:
        sys.exit(f"{arguments.results} holds no results. Leave out --no-run.")
    if not arguments.no_run:
        if results.setup != setup:
            sys.exit(f"{arguments.results} was measured with {results.setup}. Name another file.")
        with tempfile.TemporaryDirectory() as folder:
            paths = write_inputs(Path(folder), setup["sizes"])
            measure(results, paths, arguments.cell_limit, arguments.sql_budget)
    print(table(results))
    if arguments.plot:
        plot(results, arguments.plot)
    if places := results.disagreements():
        sys.exit(f"The engines disagree at (graphs, percent): {places}")


if __name__ == "__main__":
    try:
        main()
    except oofsg.Error as error:
        sys.exit(str(error))
