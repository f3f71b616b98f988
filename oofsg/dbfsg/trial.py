"""The records that pass between `oofsg compare` and the process of one engine.

A `Trial` says what to mine and within which limits. An `Outcome` collects the answers, with one
`Stage` for the loading and one for each level.
"""

from dataclasses import dataclass, field
from typing import Any

from oofsg.base.errors import Error, UsageError
from oofsg.base.graph import Traits
from oofsg.base.units import Support

FINISHED = "finished"
FAILED = "failed"
TIME_LIMIT = "time limit"


class LimitReached(Error):
    """The database cannot go on. `status` names the limit."""

    def __init__(self, status: str, message: str) -> None:
        super().__init__(message)
        self.status = status


def is_directed(traits: Traits, asked: bool | None) -> bool:
    if traits.linear and asked is None:
        raise UsageError(
            "The input holds linear graphs, which DB-FSG cannot mine. "
            "Give --undirected or --directed to compare on them as plain graphs."
        )
    return bool(traits.directed if asked is None else asked)


@dataclass(frozen=True)
class Trial:
    engine: str
    sources: list[str]
    read_options: dict[str, Any]
    min_support: Support
    max_edges: int | None
    directed: bool | None
    threads: int
    memory: int
    root: str  # the comparison's temporary folder
    exact: dict[str, int] | None = None  # if given, group by labels and audit against these


@dataclass
class Stage:
    """Loading, or one level."""

    seconds: float
    peak_memory: int | None
    disk: int
    edges: int = 0
    patterns: int = 0
    coding_seconds: float | None = None


@dataclass
class Outcome:
    """Filled in as the engine goes, so that one that is stopped still shows its first levels."""

    name: str
    status: str = FAILED
    message: str | None = None
    version: str | None = None
    problem: dict[str, Any] = field(default_factory=dict)  # graphs, min_support, directed
    stages: list[Stage] = field(default_factory=list)  # loading, the levels, and the ending
    supports: dict[int, dict[str, int]] = field(default_factory=dict)  # by edges, then key
    sql: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    audit: dict[str, Any] | None = None
