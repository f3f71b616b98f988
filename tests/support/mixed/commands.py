"""The same cases as files and command lines, with enough graphs to be interrupted in."""

from random import Random

from commands import write_graphs
from mixed.drawing import Series
from mixed.limits import draw_limits, layout
from mixed.running import tags_of

_COPIES = 5, 20, 80  # of each graph
_COUNTS = "min_support", "max_support", "max_complement", "edge_support"


def draw_commands(seed, folder):
    """Writes the inputs. Returns the commands, tags, and the arguments for `limited`.

    The last command mines. Any before it import half of the graphs, mine those and import the rest.
    """
    random = Random(seed)
    cases = [case for batch in Series(seed).batches() for case in batch if case.expected]
    (case,) = random.choices(cases, [min(len(case.expected), 10) for case in cases])
    copies = random.choice(_COPIES)
    graphs, classes = case.oracle.graphs * copies, case.oracle.classes * copies
    flags = _flags(case.options, copies, folder)
    flags += random.choice([[], [], ["--to", "csv"], ["--to", "jsonl"]])
    flags += ["--where"] * ("measure" not in case.options and random.random() < 0.4)
    if random.random() < 0.25 and "max_support" not in case.options:  # which half may not reach
        half = len(graphs) // 2
        first = ["import", *_input(folder / "first", graphs[:half], classes[:half])]
        second = ["import", *_input(folder / "second", graphs[half:], classes[half:])]
        commands = [first, ["mine", *flags], second, ["mine", *flags]]
    else:
        commands = [["mine", *_input(folder / "graphs", graphs, classes), *flags]]
    rows = sum(len(labels) + len(edges) for labels, edges in graphs)
    constants = layout(rows // random.randint(3, 8) + 1, case.layout[1])
    limits = draw_limits(random, len(graphs)), constants, copies * case.oracle.population("mni")
    return commands, tags_of(case.options), limits


def _flags(options, copies, folder):
    flags = []
    for name, value in options.items():
        flag = "--support" if name == "min_support" else "--" + name.replace("_", "-")
        if name in _COUNTS and isinstance(value, int):
            value *= copies
        elif name == "rings" and value != "all":
            value = "{}-{}".format(*value)
        elif name == "taxonomy":
            (folder / "taxonomy.csv").write_text("".join(f"{a},{b}\n" for a, b in value))
            value = folder / "taxonomy.csv"
        elif name == "containing":
            value = write_graphs(folder / "query.txt", [value])
        flags += ["--undirected"] if value is False else [flag] if value is True else [flag, value]
    return list(map(str, flags))


def _input(stem, graphs, classes):
    words = [str(write_graphs(stem.with_suffix(".txt"), graphs))]
    if any(classes):
        usual = next(filter(None, classes))  # a table must give every graph a class
        heading = "value" if isinstance(usual, float) else "class"
        rows = "".join(f"{at},{each or usual}\n" for at, each in enumerate(classes))
        stem.with_suffix(".csv").write_text(f"name,{heading}\n{rows}")
        words += ["--classes", str(stem.with_suffix(".csv")), f"--{heading}-column", heading]
    return words
