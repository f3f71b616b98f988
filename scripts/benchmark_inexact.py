"""The benchmark of patterns with missing edges, quasi-cliques and unconnected patterns."""

from bench import Bench
from measuring import header, megabytes, row, totals

_BRAINS = "relational/Peking_1.nel"
RUNS = [
    (_BRAINS, "-s 12 --missing-edges 1"),
    (_BRAINS, "-s 8 --missing-edges 1"),
    (_BRAINS, "-s 20 --missing-edges 2 --edge-support 15"),
    (_BRAINS, "-s 4 --quasi-clique 0.6 --max-vertices 8"),
    (_BRAINS, "-s 3 --quasi-clique 0.5 --max-vertices 7 --closed"),
    ("gspan/Chemical_340", "-s 30% --missing-edges 1"),
    ("gspan/Chemical_340", "-s 30% --induced --unconnected --max-vertices 7"),
]


def inexact(bench: Bench) -> None:
    header("Inexact and unconnected patterns", "Input", "Flags", "Patterns", "Time", "Memory")
    for name, flags in RUNS:
        own = bench.repeated(name, flags)
        cells = f"{totals([bench.output])[0]:,}", f"{own.seconds:.2f} s", megabytes(own.memory)
        row(name.split("/")[1], f"`{flags}`", *cells)
