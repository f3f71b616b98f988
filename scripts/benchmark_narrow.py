"""The benchmark of narrow questions, whose answers are small and whose inputs are hard."""

import csv
from pathlib import Path

from bench import Bench
from measuring import OOFSG, Measure, header, measure, median, megabytes, row, totals

_YARDSTICK = "gspan/Compound_422", "-s", "25"
_MEANING_GRAPHS = "data/relational/amr_medical.zip", "-s 3 --closed"


def narrow(bench: Bench) -> None:
    """Each question beside a plain run of 293,397 patterns, by --released or else by this oofsg."""
    header("Narrow questions", "Input", "Flags", "Patterns", "oofsg", "Beside the plain run")
    root = bench.options.data.parent
    for case in _cases(root):
        flags = [str(root / word) if "/" in word else word for word in case["flags"].split()]
        own, plain = [], []
        for _ in range(bench.repeats):
            plain.append(_yardstick(bench))
            own.append(bench.oofsg(f"../{case['input']}", " ".join(flags), "--memory 256MB"))
        found, result = totals([bench.output]), median(own)
        if found != (int(case["patterns"]), int(case["sum_of_supports"])):
            raise SystemExit(f"{case}: found {found}")
        row(
            Path(case["input"]).name.split(".")[0],
            f"`{' '.join(Path(word).name for word in flags)}`",
            f"{found[0]:,}",
            f"{result.seconds:.2f} s, {megabytes(result.memory)}",
            f"{result.seconds / median(plain).seconds:.2f}×",
        )


def _cases(root: Path) -> list[dict[str, str]]:
    def table(name: str) -> list[dict[str, str]]:
        return list(csv.DictReader((root / name).read_text().splitlines(), delimiter="\t"))

    return [each for each in table("cases/next.tsv") if each["topic"] == "narrow"] + [
        each
        for each in table("cases/expected.tsv")
        if each["input"].startswith("cases/hard/")
        or (each["input"], each["flags"]) == _MEANING_GRAPHS
    ]


def _yardstick(bench: Bench) -> Measure:
    program = [bench.options.released] if bench.options.released else OOFSG
    output = bench.folder / "plain"
    result = measure(
        [*program, "mine", bench.path(_YARDSTICK[0]), *_YARDSTICK[1:], "-q", "-o", output]
    )
    if result.failure:
        raise SystemExit(result.failure)
    output.unlink()
    return result
