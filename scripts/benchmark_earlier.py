"""The benchmark beside an earlier oofsg, which shows whether new features have cost speed.

Install both in the same way, since an editable install starts more slowly.
"""

from pathlib import Path

from bench import Bench
from measuring import Measure, header, median, megabytes, row, totals

CASES = [
    ("gspan/Chemical_340", "-s 50%"),  # It is nearly all start-up.
    ("gspan/Chemical_340", "-s 5"),
    ("gspan/Compound_422", "-s 25"),
    ("gspan/Compound_422", "-s 25 --closed"),
    ("gspan/Compound_422", "-s 25 --induced"),
    ("gspan/pdg_directed", "-s 3 --directed --max-edges 10"),
    ("molecules/hiv_actives.smi", "-s 7 --rings 5-6 --closed"),
    ("molecules/HIV.csv", "-s 5%"),
    ("hiv.txt", "-s 5%"),
    ("moses100k.txt", "-s 5%"),
    ("moses100k.txt", "-s 1%"),
    ("moses100k.txt", "--top 1000"),
    ("single/pdb1.stxt", "-s 150 --measure mni"),
    ("gspan/Chemical_340", "-s 50 --measure vertex-disjoint"),
    ("trees/en_pud-ud-test.conllu", "-s 100 --trees ordered --embedded"),
]


def earlier(bench: Bench) -> None:
    if not bench.options.released:
        return
    header("Beside an earlier oofsg", "Input", "Flags", "Now", "Earlier", "Ratio")
    for name, flags in CASES:
        own, theirs = list[Measure](), list[Measure]()
        for _ in range(bench.repeats):
            own.append(bench.oofsg(name, flags))
            found = totals([bench.output])
            theirs.append(bench.oofsg(name, flags, program=[bench.options.released]))
            if totals([bench.output]) != found:
                raise SystemExit(f"{name} {flags}: the two found other patterns")
        now, then = median(own), median(theirs)
        cells = (f"{each.seconds:.2f} s, {megabytes(each.memory)}" for each in (now, then))
        row(Path(name).stem, f"`{flags}`", *cells, f"{now.seconds / then.seconds:.2f}")
