"""The result of `oofsg compare` as text."""

from collections.abc import Iterator
from typing import Any

from oofsg.base.units import plural, show_size
from oofsg.readers.core.plugin import printable

Record = dict[str, Any]

FAULTS = {
    "merged": "share their labels with another pattern",
    "split": "fall into more than one group",
    "miscounted": "are reported with a wrong support",
    "missed": "are not reported",
    "spurious": "are reported groups that hold no frequent pattern",
}


def lines(result: Record) -> Iterator[str]:
    engines = result["engines"]
    for engine in engines:
        if engine.get("sql"):
            yield f"-- {engine['name']} {engine['version']}\n"
            yield from (f"{statement};\n" for statement in engine["sql"])
    if result["graphs"] is not None:
        kind = "directed graph" if result["directed"] else "undirected graph"
        yield (
            f"{plural(result['graphs'], kind)}, support {result['min_support']:,}; each engine has "
            f"{plural(result['threads'], 'thread')} and {show_size(result['memory'])}\n"
        )
    yield from _table(["stage", "engine", "patterns", "time", "memory", "disk", ""], _rows(engines))
    yield ""
    yield from _verdict(result)
    if "label_only" in result:
        yield ""
        yield from _audit(result["label_only"])


def _rows(engines: list[Record]) -> Iterator[list[str]]:
    yield from (_row("load", engine, engine["load"]) for engine in engines if engine["load"])
    levels = [(level, engine) for engine in engines for level in engine["levels"]]
    for level, engine in sorted(levels, key=lambda pair: pair[0]["edges"]):
        yield _row(plural(level["edges"], "edge"), engine, level)
    ours = engines[0]["seconds"] if engines[0]["name"] == "oofsg" else None
    for engine in engines:
        if engine["status"] != "finished":
            note = f"{engine['status']}: {engine['message']}"
            yield ["total", engine["name"], "-", "-", "-", "-", note]
        elif ours and engine is not engines[0]:
            yield _row("total", engine, engine, f"{engine['seconds'] / ours:.1f} × oofsg's time")
        else:
            yield _row("total", engine, engine)


def _row(stage: str, engine: Record, costs: Record, note: str = "") -> list[str]:
    patterns = f"{costs['patterns']:,}" if "patterns" in costs else ""
    memory = "-" if costs["peak_memory"] is None else show_size(costs["peak_memory"])
    seconds = f"{costs['seconds']:.2f}s"
    return [stage, engine["name"], patterns, seconds, memory, show_size(costs["disk"]), note]


def _table(heading: list[str], body: Iterator[list[str]]) -> Iterator[str]:
    rows = [heading, *body]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    previous = None
    for row in rows:
        cells = ["" if row[0] == previous else row[0], *row[1:]]
        previous = row[0]
        laid_out = zip(cells, "<<>>>><", widths, strict=True)
        yield "  ".join(f"{cell:{side}{width}}" for cell, side, width in laid_out).rstrip()


def _verdict(result: Record) -> Iterator[str]:
    patterns = plural(result["compared_patterns"], "pattern")
    if result["agree"] is None:
        yield "Nothing was compared: no level was completed by two engines."
    elif not result["agree"]:
        yield f"The engines DISAGREE on {result['disagreements']:,} of {patterns}:"
        for case in result["disagreement_examples"]:
            supports = (f"{name} {_support(count)}" for name, count in case["supports"].items())
            yield f"  {printable(case['pattern'])}: {', '.join(supports)}"
    elif all(engine["status"] == "finished" for engine in result["engines"]):
        yield f"The engines agree on {patterns} and every support."
    else:
        yield f"The engines agree on {patterns}, at the levels that two or more completed."


def _audit(audit: Record) -> Iterator[str]:
    if audit["status"] != "finished":
        yield f"Grouping by labels: {audit['status']}: {audit['message']}"
        return
    yield (
        f"Grouping by labels reports {plural(audit['groups'], 'group')} "
        f"for {plural(audit['patterns'], 'frequent pattern')}."
    )
    for fault, meaning in FAULTS.items():
        yield f"  {audit[fault]:,} {fault}: they {meaning}"
        for kind, found in audit["examples"].get(fault, {}).items():
            for name, count in found.items():
                yield f"      {kind[:-1]:<7} {printable(name)}: {_support(count)}"


def _support(count: int | None) -> str:
    return "not frequent" if count is None else f"support {count:,}"
