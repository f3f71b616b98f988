"""The benchmarks of findings: what the search for a support or a score costs, and two peers.

sgmine finds Tarone's support, or with -w Westfall and Young's correction. TopKWY finds the k most
significant patterns under the latter. Both test one side only and list some patterns twice, so
their counts are shown and not checked. All read the same t/v/e text, and oofsg gets one thread.
"""

import re
from pathlib import Path

import oofsg
from bench import Bench
from measuring import Measure, header, median, row, totals

AMES, BBBP, HIV = "molecules/ames.csv", "molecules/BBBP.csv", "molecules/HIV.csv"
CLASS_COLUMNS = {AMES: "2", BBBP: "p_np", HIV: "HIV_active"}
EDGES = {AMES: 10, HIV: 6}
TARONE = "--max-p 0.05"
SHUFFLES = f"{TARONE} --shuffles 1000"
RINGS = f"{TARONE} --rings 3-63 --max-edges 16"


def findings(bench: Bench) -> None:
    """Each way of choosing, beside the run that it should cost little more than."""
    header("Findings", "Input", "Flags", "Time", "Against", "Time", "Ratio")
    for name, flags, other in (
        ("tu/MUTAG", TARONE, f"-s 13 {TARONE}"),
        (AMES, RINGS, f"-s 15 {RINGS}"),
        (AMES, f"{RINGS} --distinct 10", RINGS),
        ("tu/MUTAG", SHUFFLES, TARONE),
        (AMES, f"{RINGS} --shuffles 1000", RINGS),
        (BBBP, "--top 10 --by score", "--focus 0 -s 97"),
        (HIV, "--top 10 --by score", "--focus 1 -s 73"),
    ):
        more = "--threads 1" + f" --class-column {CLASS_COLUMNS.get(name)}" * (name != "tu/MUTAG")
        turns = 1 if name == HIV else bench.repeats
        pairs = [[bench.oofsg(name, each, more) for each in (flags, other)] for _ in range(turns)]
        own, theirs = (median(list(runs)).seconds for runs in zip(*pairs, strict=True))
        cells = f"`{flags}`", f"{own:.2f} s", f"`{other}`", f"{theirs:.2f} s"
        row(Path(name).stem, *cells, f"{own / theirs:.2f}×")


def significant(bench: Bench) -> None:
    header("Significant patterns", "Input", "Flags", "oofsg", "Peer", "Its time")
    options = bench.options
    for name, edges in EDGES.items():
        graphs, classes = _as_numbered_text(bench, name)
        for peer, program, words, flags in (
            ("sgmine", options.sgmine, [], TARONE),
            ("sgmine -w", options.sgmine, ["-w"], SHUFFLES),
            ("TopKWY -k 10", options.topkwy, ["-w", "-k", 10], f"{SHUFFLES} --top 10 --by score"),
        ):
            if program is None:
                continue
            asked = f"{flags} --max-edges {edges}"
            own = bench.repeated(str(graphs), asked, f"--classes {classes} --threads 1")
            found = f"{own.seconds:.2f} s, {totals([bench.output])[0]:,} patterns"
            command = [program, *words, "-m", edges, "-i", graphs, "-c", classes, "-o", "found"]
            result, log = bench.limited(command, options.peer_seconds)
            row(Path(name).stem, f"`{asked}`", found, peer, _peer_cell(bench, result, log, own))


def _peer_cell(bench: Bench, result: Measure, log: bytes, own: Measure) -> str:
    if result.failure is not None:
        return bench.unfinished(result, own, bench.options.peer_seconds)
    count = re.search(rb"Number of significant subgraphs:\s*(\S+)", log)
    patterns = f", {float(count[1]):,.0f} patterns" if count else ""
    return f"**{result.seconds / own.seconds:.1f}×** ({result.seconds:.2f} s{patterns})"


def _as_numbered_text(bench: Bench, name: str) -> tuple[Path, Path]:
    """The peers take only numbers for labels, and a file with a class on each line."""
    paths = bench.folder / "graphs.txt", bench.folder / "classes.txt"
    numbers: dict[tuple[str, str], int] = {}
    molecules = oofsg.read(bench.path(name), class_column=CLASS_COLUMNS[name])
    with paths[0].open("w") as graphs, paths[1].open("w") as classes:
        for number, graph in enumerate(molecules):
            places = {vertex: at for at, vertex in enumerate(graph)}
            print("t #", number, file=graphs)
            for vertex, label in graph.nodes(data="label"):
                print(
                    "v", places[vertex], numbers.setdefault(("v", label), len(numbers)), file=graphs
                )
            for a, b, label in graph.edges(data="label"):
                print(
                    "e",
                    places[a],
                    places[b],
                    numbers.setdefault(("e", label), len(numbers)),
                    file=graphs,
                )
            print(graph.graph["class"], file=classes)
    return paths
