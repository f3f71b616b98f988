"""`oofsg.compare`, which mines one input with oofsg and with DB-FSG, a miner written in SQL.

The engines run in turn, each in a process of its own with the same limits. The result gives their
costs, and says whether they found the same patterns and supports.
"""

import dataclasses
import os
import tempfile
import warnings
from collections.abc import Iterable, Sequence
from importlib.util import find_spec
from typing import Any

from oofsg.api import keywords
from oofsg.api.open_store import OpenStore
from oofsg.base import machine
from oofsg.base.errors import InputWarning, UsageError, need
from oofsg.base.units import Support, parse_time, plain_whole
from oofsg.dbfsg import process, summary
from oofsg.dbfsg.trial import FINISHED, Outcome, Trial, is_directed
from oofsg.execution.budget import Budget
from oofsg.execution.clock import Clock
from oofsg.ingest.input import Input
from oofsg.readers.reading import fingerprint
from oofsg.spec.request import Resources
from oofsg.writers.targets import write_graphs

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
    budget = Budget(threads, memory)
    seconds = None if time_limit is None else parse_time(time_limit)
    max_edges = plain_whole(max_edges)
    if max_edges is not None and (not isinstance(max_edges, int) or max_edges < 1):
        raise UsageError(f"--max-edges must be a whole number of at least 1, not {max_edges!r}.")
    with tempfile.TemporaryDirectory(prefix="oofsg-", dir=machine.temporary_folder()) as root:
        root = os.path.realpath(root)
        paths, options, directed = _as_files(source, read_options, directed, root)
        trial = Trial(
            "", paths, options, support, max_edges, directed, budget.threads, budget.memory, root
        )
        outcomes = [process.run(dataclasses.replace(trial, engine=name), seconds) for name in names]
        audit = {"label_only": _audit(trial, outcomes, seconds)} if label_only else {}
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
    reading = keywords.read_options(options)
    if fingerprint(sources, reading) is not None:
        # Another process would take a name such as /dev/stdin for one of its own files.
        paths = [os.fsdecode(path) for path in sources]
        return (
            [os.path.realpath(p) if p.startswith("/dev/") else p for p in paths],
            options,
            directed,
        )
    copy = os.path.join(root, "input.txt")
    with OpenStore(os.path.join(root, "input"), Resources(), writable=True) as store:
        store.add(Input(sources, reading, directed), Clock())
        graphs = store.collection()
        write_graphs(graphs, traits := graphs.common_traits(), copy)
    return [copy], {}, is_directed(traits, directed)


def _audit(trial: Trial, outcomes: list[Outcome], seconds: float | None) -> dict[str, Any]:
    exact = next((outcome for outcome in outcomes if outcome.status == FINISHED), None)
    if exact is None:
        return {"status": "not run", "message": "no engine found the exact patterns"}
    supports = {key: count for level in exact.supports.values() for key, count in level.items()}
    engine = "duckdb" if outcomes[-1].name == "duckdb" else "sqlite"
    outcome = process.run(dataclasses.replace(trial, engine=engine, exact=supports), seconds)
    return {"status": outcome.status, "message": outcome.message, **(outcome.audit or {})}
