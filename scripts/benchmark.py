#!/usr/bin/env python3
"""Time whole processes side by side, check their results, and print Markdown tables.

    benchmark.py --data DIR --inputs DIR [--PEER EXE ...] [SECTION ...]

--data holds the public data files, with expected.tsv beside it. --inputs holds hiv.txt,
moses100k.txt, moses100k.smi and moses.txt.
A wrong result from oofsg ends the run; a peer's is shown.
"""

import argparse
import tempfile
from collections.abc import Callable
from pathlib import Path

from bench import Bench
from benchmark_chemistry import smiles
from benchmark_cluster import cluster, simulated_cluster
from benchmark_compress import approximate, compress, planted
from benchmark_core import core
from benchmark_earlier import earlier
from benchmark_findings import findings, significant
from benchmark_geometric import geometric
from benchmark_growing import growing
from benchmark_inexact import inexact
from benchmark_kinds import hard, hubs, induced, linear, rings
from benchmark_motifs import motifs
from benchmark_narrow import narrow
from benchmark_networks import large_network, networks
from benchmark_peers import large, peers, rare, rare_molecules
from benchmark_pruning import closed, forms
from benchmark_readers import readers
from benchmark_resources import budgets, floor, rare_large, startup, threads, vectors
from benchmark_taxonomy import taxonomy
from benchmark_trees import trees
from benchmark_writing import writing

SECTIONS: list[Callable[[Bench], None]] = [
    peers,
    rare,
    rare_molecules,
    rare_large,
    vectors,
    floor,
    large,
    budgets,
    threads,
    startup,
    closed,
    forms,
    linear,
    hard,
    narrow,
    taxonomy,
    networks,
    large_network,
    rings,
    induced,
    hubs,
    inexact,
    trees,
    geometric,
    writing,
    compress,
    planted,
    approximate,
    growing,
    cluster,
    simulated_cluster,
    smiles,
    core,
    readers,
    findings,
    significant,
    motifs,
    earlier,
]


def main() -> None:
    sections = {section.__name__: section for section in SECTIONS}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=", ".join(sections))
    parser.add_argument("--data", type=Path, required=True)
    parser.add_argument("--inputs", type=Path, required=True)
    for peer in "gaston", "gbolt", "tfsm", "distgraph", "moss", "sleuth", "treeminer", "subdue":
        parser.add_argument(f"--{peer}", type=lambda path: Path(path).resolve(), metavar="EXE")
    for peer in "sgmine", "topkwy", "orca", "gtriescanner":
        parser.add_argument(f"--{peer}", type=lambda path: Path(path).resolve(), metavar="EXE")
    parser.add_argument("--peer-seconds", type=int, default=45, help="limit for those four")
    parser.add_argument("--released", metavar="EXE", help="an earlier oofsg, to compare with")
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    for name in set(options.sections) - sections.keys():
        parser.error(f"there is no section {name}")
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(options, Path(folder))
        for name in options.sections or sections:
            sections[name](bench)


if __name__ == "__main__":
    main()
