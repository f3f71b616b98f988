"""What the readers of points share. A set of points is a graph without edges whose vertices have
places, and a reader announces such graphs with the traits `POINTS`.
"""

import math
from collections.abc import Hashable, Sequence
from dataclasses import replace

from oofsg.base.errors import InputError, UsageError
from oofsg.base.graph import Graph, Place, Traits
from oofsg.readers.core import assembly
from oofsg.readers.core.options import ReadOptions
from oofsg.readers.core.plugin import Invalid, quoted

POINTS = Traits(points=True)
OPTIONS = ("points", "coordinates")
AXES = ("x", "y", "z")
POINT_BYTES = 500  # A point takes about this much while its graph is read and packed.

_LARGEST = 1e100  # The kernel stores no larger coordinate.


def named_axes(options: ReadOptions) -> list[str] | None:
    """The attributes or columns that --coordinates names."""
    if options.coordinates is None:
        return None
    names = [name.strip() for name in options.coordinates.split(",")]
    if len(names) > 3 or not all(names) or len(set(names)) < len(names):
        raise UsageError(
            f"--coordinates takes up to three different names, such as x,y,z, not "
            f"{quoted(options.coordinates)}."
        )
    return names


def place_of(values: Sequence[object], conformer: int = 0) -> Place:
    """From two or three numbers or their texts. An `InputError` gives the cause, with no place."""
    if len(values) not in (2, 3):
        raise InputError(f"a point has two or three coordinates, and this has {len(values)}")
    x, y, z = (*map(_coordinate, values), 0.0)[:3]
    return Place(x, y, z, conformer)


def _coordinate(value: object) -> float:
    text = "" if value is None else str(value).strip().replace("\N{MINUS SIGN}", "-")
    try:
        number = math.nan if "_" in text else float(text)
    except ValueError:
        number = math.nan
    if abs(number) <= _LARGEST:
        return number
    if not text:
        raise InputError("a coordinate is missing")
    way_out = "; write it with a decimal point and no other mark" * ("," in text)
    raise InputError(f"the coordinate {quoted(text)} is not a number below 1e100 in size{way_out}")


def in_conformers(graph: Graph, conformers: Sequence[Hashable]) -> Graph:
    """Sorted by each point's conformer. They are numbered in the order of their first points."""
    numbers = {key: number for number, key in enumerate(dict.fromkeys(conformers))}
    order = sorted(range(len(conformers)), key=lambda at: numbers[conformers[at]])
    return replace(
        graph,
        vertex_ids=[graph.vertex_ids[at] for at in order],
        vertex_labels=[graph.vertex_labels[at] for at in order],
        places=[graph.places[at]._replace(conformer=numbers[conformers[at]]) for at in order],
    )


def most_points() -> int:
    """A larger graph would be stored in blocks of vertices, which hold no places."""
    return assembly.LARGE_ROWS


def too_many_points(place: str, name: str) -> Invalid:
    graph = f"graph {quoted(name)}" if name else "a graph"
    return Invalid(place, f"{graph} has more than the limit of {most_points():,} points")
