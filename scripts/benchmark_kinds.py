"""The benchmarks of graphs whose embeddings multiply, and of rings, induced and linear patterns."""

import csv
import subprocess
from pathlib import Path

import oofsg
from bench import Bench
from measuring import OOFSG, header, median, megabytes, row, totals

HARD = [
    ("../cases/hard/spiders.txt", "-s 2"),
    ("../cases/hard/legs.txt", "-s 3 --directed"),
    ("../cases/hard/identical.txt", "-s 2 --closed"),
    ("programs/classes.txt.xz", "-s 87 --directed"),
    ("programs/classes.txt.xz", "-s 76 --directed"),
    ("tu/IMDB-BINARY.zip", "-s 10% --shape clique"),
    ("relational/amr_medical.zip", "-s 10 --closed"),
    ("relational/amr_medical.zip", "-s 3 --closed"),
    ("relational/amr_medical.zip", "-s 3 --closed --min-connectivity 2"),
]
PEER_SECONDS = 5
CONTACT_MAPS = (
    "--linear -n 754 --vertices 340-400 --edges 460-540 --vertex-labels 6 --edge-labels 1"
)


def hard(bench: Bench) -> None:
    """The peers know no directions, shapes or closed patterns, and get the graphs without."""
    header("Hard inputs", "Input", "Flags", "Patterns", "oofsg", "Gaston", "gBolt")
    for name, flags in HARD:
        own, found = bench.repeated(name, flags, "--memory 256MB"), totals([bench.output])[0]
        path, graphs = _numbered(bench, name)
        support = flags.split()[1]
        count = -(-graphs * int(support[:-1]) // 100) if "%" in support else int(support)
        commands = (
            [bench.options.gaston, count, path],
            [bench.options.gbolt, "-i", path, "-s", min(1, (count + 0.5) / graphs)],
        )
        cells = []
        for command in commands:
            result = bench.limited(command, PEER_SECONDS)[0] if command[0] else None
            if result is None or result.failure:
                cells.append(bench.unfinished(result, own, PEER_SECONDS) if result else "")
            else:
                cells.append(f"{result.seconds:.2f} s")
        cell = f"{own.seconds:.2f} s, {megabytes(own.memory)}"
        row(Path(name).name.split(".")[0], f"`{flags}`", f"{found:,}", cell, *cells)


def _numbered(bench: Bench, name: str) -> tuple[Path, int]:
    """Simple graphs, with numbers for all ids and labels, and how many they are."""
    path, numbers, graphs = bench.folder / "numbered.txt", dict[str, int](), 0

    def number(label: str) -> int:
        return numbers.setdefault(label, len(numbers))

    with open(path, "w") as file:
        for graphs, graph in enumerate(oofsg.read(bench.path(name)), 1):
            at = {vertex: place for place, vertex in enumerate(graph)}
            edges = {
                (min(at[a], at[b]), max(at[a], at[b])): label
                for a, b, label in graph.edges(data="label")
                if a != b
            }
            file.write(f"t # {graphs - 1}\n")
            file.writelines(f"v {at[v]} {number(x)}\n" for v, x in graph.nodes(data="label"))
            file.writelines(f"e {a} {b} {number(x)}\n" for (a, b), x in edges.items())
    return path, graphs


def rings(bench: Bench) -> None:
    """Both read SMILES. MoSS's count has isomorphic repeats."""
    header("Whole rings", "Input", "Flags", "Patterns", "oofsg", "MoSS", "Its patterns")
    with open(bench.path("molecules/HIV.csv")) as file:
        screen = [(each["smiles"], each["activity"] != "CA") for each in csv.DictReader(file)]
    actives, contrast = [pair for pair in screen if not pair[1]], "--focus CA --max-complement 40"
    for name, molecules, support, more in (
        ("molecules/HIV.csv", screen, 13, f" --class-column activity {contrast}"),
        ("molecules/hiv_actives.smi", actives, 13, ""),
        ("molecules/hiv_actives.smi", actives, 7, ""),
    ):
        flags = f"-s {support} --rings 5-6 --closed{more}"
        own, found = bench.repeated(name, flags), totals([bench.output])[0]
        cells = ["", ""]
        if bench.options.moss:
            path, output = bench.folder / "moss.smi", bench.folder / "moss.csv"
            lines = (f"m{at},{other:d},{text}\n" for at, (text, other) in enumerate(molecules))
            path.write_text("".join(lines))
            words = [f"-s-{support}", "-S-40", "-r5:6", "-R", "-m2", path, output]
            runs = [
                bench.limited([bench.options.moss, *words], 60)[0] for _ in range(bench.repeats)
            ]
            if (theirs := median(runs)).failure:
                raise SystemExit(f"MoSS: {theirs.failure}")
            cells[0] = f"**{theirs.seconds / own.seconds:.1f}×** ({theirs.seconds:.2f} s)"
            cells[1] = f"{len(output.read_text().splitlines()) - 1:,}"
        row(Path(name).stem, f"`{flags}`", f"{found:,}", f"{own.seconds:.2f} s", *cells)


def induced(bench: Bench) -> None:
    header("Induced patterns", "Input", "Support", "Ordinary", "Induced", "Ratio")
    for name, support in (
        ("gspan/Compound_422", "25"),
        ("gspan/Chemical_340", "7"),
        ("hiv.txt", "5%"),
        ("moses100k.txt", "5%"),
        ("moses100k.txt", "1%"),
    ):
        pairs = [
            [bench.oofsg(name, f"-s {support}{more}") for more in ("", " --induced")]
            for _ in range(bench.repeats)
        ]
        plain, own = (median(runs).seconds for runs in zip(*pairs, strict=True))
        row(Path(name).stem, support, f"{plain:.2f} s", f"{own:.2f} s", f"{own / plain:.1f}×")


def hubs(bench: Bench) -> None:
    """Each run with --induced, beside the same run without it."""
    header("Induced patterns on hubs", "Input", "Flags", "Ordinary", "Induced", "Ratio")
    for name, flags in (
        ("single/email.txt", "-s 100 --measure mni --directed --max-vertices 4"),
        ("single/email.txt", "-s 100 --measure mni --max-vertices 5"),
        ("tu/IMDB-BINARY.zip", "-s 10% --max-vertices 6"),
    ):
        pairs = [
            [bench.oofsg(name, flags + more) for more in ("", " --induced")]
            for _ in range(bench.repeats)
        ]
        plain, own = (median(runs).seconds for runs in zip(*pairs, strict=True))
        row(Path(name).stem, f"`{flags}`", f"{plain:.2f} s", f"{own:.2f} s", f"{own / plain:.1f}×")


def linear(bench: Bench) -> None:
    synthetic = bench.folder / "contacts.txt"
    subprocess.run([*OOFSG, "generate", *CONTACT_MAPS.split(), "-o", synthetic], check=True)
    header(
        "Linear graphs, --memory 256MB",
        "Input",
        "Support",
        "--max-edges",
        "Patterns",
        "Time",
        "Peak memory",
    )
    for name, support, sizes in (
        ("proteins/globins", "20", (2, 3, 4, 5)),
        (str(synthetic), "90%", (1, 2, 3)),
    ):
        for edges in sizes:
            result = bench.oofsg(
                name, f"-s {support} --linear --max-edges {edges}", "--memory 256MB"
            )
            patterns = f"{bench.summed('patterns'):,}"
            row(
                Path(name).stem,
                support,
                edges,
                patterns,
                f"{result.seconds:.2f} s",
                megabytes(result.memory),
            )
