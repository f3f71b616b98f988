"""The benchmarks of plain runs on molecules, beside Gaston and gBolt."""

from collections.abc import Sequence
from pathlib import Path

from bench import Bench, Totals
from measuring import Measure, header, median, megabytes, row, totals

LONG_SECONDS = 6  # a peer that takes longer runs once
MOLECULES = [
    ("moses100k.txt", "5%"),
    ("moses100k.txt", "1%"),
    ("hiv.txt", "5%"),
    ("gspan/Compound_422", "25"),
    ("gspan/Chemical_340", "7"),
]


def peers(bench: Bench) -> None:
    _against_peers(bench, [(*case, "") for case in MOLECULES])


def rare(bench: Bench) -> None:
    """Low supports, at which subtrees find nearly all patterns."""
    _against_peers(bench, [("gspan/Compound_422", "25", ""), ("gspan/Chemical_340", "5", "")])


def rare_molecules(bench: Bench) -> None:
    _against_peers(bench, [("moses100k.txt", "100", "")])


def large(bench: Bench) -> None:
    _against_peers(bench, [("moses.txt", "5%", "--memory 256MB")])


def _against_peers(bench: Bench, cases: Sequence[tuple[str, str, str]]) -> None:
    peers = [peer for peer in ("Gaston", "gBolt") if getattr(bench.options, peer.lower())]
    header("Against other miners", "Input", "Support", "oofsg", *peers)
    for name, support, more in cases:
        ours, theirs = [], {peer: list[tuple[Measure, Totals]]() for peer in peers}
        for _ in range(bench.repeats):  # in turns, so that a slow spell of the machine hits all
            ours.append(bench.oofsg(name, f"-s {support}", more))
            for peer, runs in theirs.items():
                if not runs or runs[0][0].seconds < LONG_SECONDS:
                    runs.append(bench.peer(peer, name, support))
        own, known = median(ours), totals([bench.output])
        cells = [_peer_cell(theirs[peer], own, known) for peer in peers]
        row(f"{Path(name).stem} {more}".strip(), support, _cell(own), *cells)


def _cell(result: Measure) -> str:
    return f"{result.seconds:.2f} s, {megabytes(result.memory)}"


def _peer_cell(runs: list[tuple[Measure, Totals]], own: Measure, known: Totals) -> str:
    result, found = median([result for result, _ in runs]), runs[-1][1]
    if result.failure:
        return f"failed at {megabytes(result.memory)}: {result.failure.strip()}"
    patterns, supports = found[0] - known[0], found[1] - known[1]
    differs = f"; {patterns:+,} patterns, supports {supports:+,}" * (found != known)
    return f"**{result.seconds / own.seconds:.1f}×** ({_cell(result)}{differs})"
