"""`oofsg.compare`: the main engine against DB-FSG."""

import dataclasses
import os
import tempfile
import warnings
from collections.abc import Iterable, Sequence
from importlib.util import find_spec
from typing import Any

from oofsg import _machine
from oofsg._errors import InputWarning, UsageError, need
from oofsg._store import Store
from oofsg._units import Support, parse_time
from oofsg.dbfsg import process, summary
from oofsg.dbfsg.job import FINISHED, Job, Outcome, is_directed
from oofsg.engine.budget import Budget
from oofsg.formats.options import ReadOptions
from oofsg.formats.reading import fingerprint

ENGINES = ("oofsg", "sqlite", "duckdb")


def compare(
    source: object,
    min_support: int | float | str,
    *,
    max_edges: int | None = None,
    directed: bool | None = None,
    engines: Sequence[str] | None = None,
    threads: int | None = None,
    memory: int | str | None = None,
    time_limit: float | str | None = None,
    label_only: bool = False,
    show_sql: bool = False,
    **read_options: Any,
) -> dict[str, Any]:
    """Mine with oofsg and with DB-FSG in SQL; return what `oofsg compare --json` prints.

    `engines` names some of "oofsg", "sqlite" and "duckdb"; by default, all that are installed.
    They run in turn, each in its own process with the same threads, memory and time limit.
    `label_only` adds a run that groups by labels, as the papers do, and counts its mistakes.

        result = oofsg.compare("compounds.txt", "10%", max_edges=5)
        result["agree"], [(engine["name"], engine["seconds"]) for engine in result["engines"]]
    """
    names, support = _engines(engines), Support.parse(min_support)
    budget = Budget(threads, memory, None)
    seconds = None if time_limit is None else parse_time(time_limit)
    if max_edges is not None and (not isinstance(max_edges, int) or max_edges < 1):
        raise UsageError(f"--max-edges must be a whole number of at least 1, not {max_edges!r}.")
    with tempfile.TemporaryDirectory(prefix="oofsg-", dir=_machine.temporary_folder()) as root:
        root = os.path.realpath(root)
        paths, options, directed = _as_files(source, read_options, directed, root)
        job = Job(
            "", paths, options, support, max_edges, directed, budget.threads, budget.memory, root
        )
        outcomes = [process.run(dataclasses.replace(job, engine=name), seconds) for name in names]
        audit = {"label_only": _audit(job, outcomes, seconds)} if label_only else {}
    loaded = next((outcome for outcome in outcomes if outcome.problem), outcomes[0])
    for message in loaded.warnings:
        warnings.warn(message, InputWarning, stacklevel=2)
    return {
        **(loaded.problem or dict.fromkeys(("graphs", "min_support", "directed"))),
        "max_edges": max_edges,
        "threads": budget.threads,
        "memory": budget.memory,
        "time_limit": seconds,
        **summary.agreement(outcomes),
        "engines": [summary.engine_summary(outcome, show_sql) for outcome in outcomes],
        **audit,
    }


def _engines(wanted: Sequence[str] | None) -> list[str]:
    if wanted is None:
        return [name for name in ENGINES if name != "duckdb" or find_spec("duckdb")]
    many = isinstance(wanted, Iterable) and not isinstance(wanted, str)
    names = list(wanted) if many else [str(wanted)]
    if not names or not set(names) <= set(ENGINES):
        raise UsageError(f"The engines are {', '.join(ENGINES)}; got {wanted!r}.")
    if "duckdb" in names and not find_spec("duckdb"):
        need("duckdb", "duckdb", "DB-FSG on DuckDB")
    return [name for name in ENGINES if name in names]


def _as_files(
    source: object, options: dict[str, Any], directed: bool | None, root: str
) -> tuple[list[str], dict[str, Any], bool | None]:
    """Every engine reads the input anew. What can be read only once is first copied to a file."""
    sources: Any = source if isinstance(source, list | tuple) else [source]
    if not all(isinstance(item, str | os.PathLike) for item in sources):
        sources = [source]
    known = {field.name for field in dataclasses.fields(ReadOptions)}
    if unknown := sorted(options.keys() - known):
        raise UsageError(f"compare() has no option {unknown[0]!r}.")
    if fingerprint(sources, ReadOptions(**options)) is not None:
        # Another process would take a name such as /dev/stdin for one of its own files.
        paths = [os.fsdecode(path) for path in sources]
        return (
            [os.path.realpath(p) if p.startswith("/dev/") else p for p in paths],
            options,
            directed,
        )
    copy = os.path.join(root, "input.txt")
    with Store(os.path.join(root, "input")) as store:
        store.add(*sources, directed=directed, **options)
        store.export_graphs(copy)
        traits = store._traits()
    return [copy], {}, is_directed(traits, directed)


def _audit(job: Job, outcomes: list[Outcome], seconds: float | None) -> dict[str, Any]:
    exact = next((outcome for outcome in outcomes if outcome.status == FINISHED), None)
    if exact is None:
        return {"status": "not run", "message": "no engine found the exact patterns"}
    supports = {key: count for level in exact.supports.values() for key, count in level.items()}
    engine = "duckdb" if outcomes[-1].name == "duckdb" else "sqlite"
    outcome = process.run(dataclasses.replace(job, engine=engine, exact=supports), seconds)
    return {"status": outcome.status, "message": outcome.message, **(outcome.audit or {})}
