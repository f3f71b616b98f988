"""The benchmark of motifs, beside ORCA, igraph's motifs_randesu and gtrieScanner, on one thread.

The times are those of whole processes. Each peer gets its input converted beforehand, and
gtrieScanner also gets the list of the patterns that occur, with which it is fastest. Only the
fastest peer matters, so a peer is stopped once it has taken half as long again as an earlier one.
The peers' random networks keep each vertex's in-degree and out-degree, but not its mutual links.
"""

import importlib.util
import math
import re
import sys
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import oofsg
from bench import Bench
from measuring import header, row


class Case(NamedTuple):
    name: str
    size: int
    directed: bool = False
    shuffles: int = 0


CASES = [
    Case("single/yeast.graph", 5),
    Case("single/email.txt", 5),
    Case("single/email.txt", 4, directed=True),
    Case("single/yeast.graph", 5, directed=True),
    Case("single/email.txt", 3, directed=True, shuffles=100),
    Case("single/ecoli.txt", 4, directed=True, shuffles=1000),
]

_IGRAPH = """
import sys, igraph
size, directed, shuffles = map(int, sys.argv[2:])
graph = igraph.Graph.Read_Edgelist(sys.argv[1], directed=bool(directed))
print(*(count for count in graph.motifs_randesu(size) if count > 0))
for _ in range(shuffles):
    graph.rewire(3 * graph.ecount())
    graph.motifs_randesu(size)
"""

Job = tuple[list[object], Callable[[bytes], int]]
"""A command, and what reads the sum of all occurrences once it has printed these bytes."""


def motifs(bench: Bench) -> None:
    peers = {"ORCA": _orca, "gtrieScanner": _gtrie_scanner, "igraph": _igraph}
    header("Motifs", "Input", "Vertices", "Random networks", "Occurrences", "oofsg", *peers)
    for case in CASES:
        flags = "-s 1 --measure occurrences" + " --directed" * case.directed + " --induced"
        flags += f" --min-vertices {case.size} --max-vertices {case.size}"
        flags += " --ignore-labels all" * ("yeast" in case.name)
        more = "--threads 1" + f" --shuffles {case.shuffles}" * bool(case.shuffles)
        own = bench.repeated(case.name, flags, more)
        total = _convert(bench, case)
        cells, limit = [], bench.options.peer_seconds
        for peer in peers.values():
            if (job := peer(bench, case)) is None:
                cells.append("")
                continue
            result, printed = bench.limited(job[0], limit)
            if result.failure:
                cells.append(bench.unfinished(result, own, limit))
                continue
            found = job[1](printed)
            differs = f", finds {found:,}" * (found != total)
            ratio = result.seconds / own.seconds
            cells.append(f"{result.seconds:.1f} s (**{ratio:.1f}×**){differs}")
            limit = min(limit, math.ceil(1.5 * result.seconds))
        name = Path(case.name).stem + ", directed" * case.directed
        row(name, case.size, case.shuffles or "", f"{total:,}", f"{own.seconds:.2f} s", *cells)


def _convert(bench: Bench, case: Case) -> int:
    """Write the peers' inputs. Returns the sum of the supports that oofsg has found."""
    with warnings.catch_warnings(action="ignore", category=oofsg.InputWarning):
        (graph,) = oofsg.read(bench.path(case.name), directed=case.directed)
    numbers = {vertex: at for at, vertex in enumerate(graph)}
    edges = sorted({(numbers[a], numbers[b]) for a, b in graph.edges()})
    lines = "".join(f"{a} {b}\n" for a, b in edges)
    (bench.folder / "from0.txt").write_text(lines)
    (bench.folder / "from1.txt").write_text("".join(f"{a + 1} {b + 1}\n" for a, b in edges))
    (bench.folder / "counted.txt").write_text(f"{len(graph)} {len(edges)}\n{lines}")
    with oofsg.Store(bench.store, read_only=True) as store:
        patterns = list(store.run())
    with open(bench.folder / "matrices.txt", "w") as file:
        for pattern in patterns:
            arcs = {(a, b) for a, b, _ in pattern.edges}
            arcs |= set() if case.directed else {(b, a) for a, b in arcs}
            cells = (divmod(at, case.size) in arcs for at in range(case.size**2))
            print("".join("01"[cell] for cell in cells), file=file)
    return sum(pattern.support for pattern in patterns)


def _orca(bench: Bench, case: Case) -> Job | None:
    def total(_: bytes) -> int:
        """Each occurrence is counted at all of its vertices."""
        orbits = slice(4, 15) if case.size == 4 else slice(15, 73)
        lines = (bench.folder / "orbits.txt").read_text().splitlines()
        return sum(int(count) for line in lines for count in line.split()[orbits]) // case.size

    if not bench.options.orca or case.directed or case.shuffles or case.size < 4:
        return None
    return [bench.options.orca, "node", case.size, "counted.txt", "orbits.txt"], total


def _gtrie_scanner(bench: Bench, case: Case) -> Job | None:
    if not bench.options.gtriescanner:
        return None
    command = [bench.options.gtriescanner, "-s", case.size, "-d" if case.directed else "-u"]
    command += ["-g", "from1.txt", "-f", "simple", "-m", "subgraphs", "matrices.txt"]
    command += ["-r", case.shuffles, "-rs", 1, "-o", "results.txt"]
    return command, lambda printed: int(re.findall(rb"(\d+) occurrences", printed)[0])


def _igraph(bench: Bench, case: Case) -> Job | None:
    if importlib.util.find_spec("igraph") is None or (case.directed and case.size > 4):
        return None
    command = [sys.executable, "-c", _IGRAPH, "from0.txt", case.size, +case.directed, case.shuffles]
    return command, lambda printed: sum(int(float(count)) for count in printed.split())
