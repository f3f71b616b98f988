"""The benchmark of --taxonomy: what a reported pattern costs, beside one of a plain run."""

from bench import Bench
from measuring import header, megabytes, row, totals

_ELEMENTS, _NODE_TYPES = "../cases/survey/elements.csv", "programs/node_types.csv"
_RUNS = [
    ("molecules/cdk2.sdf", "-s 5", _ELEMENTS),
    ("molecules/hiv_actives.smi", "-s 7%", _ELEMENTS),
    ("molecules/hiv_actives.smi", "-s 5% --rings all", "elements"),
    ("programs/small_classes.txt", "-s 8 --directed --max-edges 7", _NODE_TYPES),
    ("programs/small_classes.txt", "-s 8 --trees ordered --max-edges 7", _NODE_TYPES),
    ("programs/small_classes.txt", "-s 15 --directed --measure mni --max-edges 5", _NODE_TYPES),
]


def taxonomy(bench: Bench) -> None:
    """Both runs have the same input and flags. Times include reading and writing."""
    columns = "Plain patterns", "Plain", "Taxonomy", "Patterns", "Time", "Cost of a pattern"
    header("Taxonomies", "Input", "Flags", *columns)
    for name, flags, source in _RUNS:
        plain = bench.repeated(name, flags)
        few, _ = totals([bench.output])
        path = source if source == "elements" else bench.path(source)
        general = bench.repeated(name, f"{flags} --taxonomy {path}")
        many, _ = totals([bench.output])
        row(
            name.split("/")[1].split(".")[0],
            f"`{flags}`",
            f"{few:,}",
            f"{plain.seconds:.2f} s",
            source.split("/")[-1],
            f"{many:,}",
            f"{general.seconds:.2f} s, {megabytes(general.memory)}",
            f"{general.seconds / many / (plain.seconds / few):.2f}×",
        )
