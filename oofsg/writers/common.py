"""What the text formats share."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from oofsg.writers.result import Result, Row

T = TypeVar("T")

PARTIAL = "partial: the run is unfinished; patterns may be missing, or dropped by oofsg resume"
APPROXIMATE = "approximate: supports are greedy lower bounds, and patterns may be missing"
IDS_AT_A_TIME = 4096

to_json = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"), check_circular=False).encode


def remarks(run: Result) -> list[str]:
    """Lines that a format with comments begins with."""
    said = [PARTIAL] * (not run.finished) + [APPROXIMATE] * bool(run.settings["approximate"])
    return said + getattr(run, "own_remarks", [])


def comments(run: Result, mark: str) -> bytes:
    return "".join(f"{mark} {line}\n" for line in remarks(run)).encode()


def against_chance(pattern: Row, before: str, after: str = "") -> str:
    """A pattern's statistics from random networks, between two texts. Empty if it has none."""
    chance = getattr(pattern, "chance", None)
    return f"{before}{chance.as_remark()}{after}" if chance else ""


def chunks(items: Iterable[T], size: int) -> Iterator[list[T]]:
    remaining = iter(items)
    while chunk := list(islice(remaining, size)):
        yield chunk


def graphs_as_json(pattern: Row) -> Iterator[str]:
    """A JSON array of the pattern's graph ids, in pieces, as there may be many millions."""
    yield "["
    for index, ids in enumerate(chunks(pattern.graph_ids(), IDS_AT_A_TIME)):
        yield ("," if index else "") + to_json(ids)[1:-1]
    yield "]"
