"""Takes the coordinates of a graph's vertices from their attributes, for --points.

The coordinates are in the attributes x, y and perhaps z, or in one attribute such as `pos` that
lists them. An attribute `conformer` divides the vertices into conformers.
"""

import re
from collections.abc import Callable, Iterable, Sequence

from oofsg.base.errors import InputError
from oofsg.base.graph import Graph, Place
from oofsg.readers.core import points
from oofsg.readers.core.options import ReadOptions
from oofsg.readers.core.plugin import quoted

_LISTS = "pos", "position", "coords", "coordinates", "xyz"
_SEPARATOR = re.compile(r"\s*[,;]\s*|\s+")


class VertexPlaces:
    """The coordinates of one graph's vertices, gathered vertex by vertex."""

    def __init__(self, options: ReadOptions) -> None:
        self._named = points.named_axes(options)
        self._places: list[Place] = []
        self._conformers: list[str] = []
        self._dimensions = 0

    def __len__(self) -> int:
        return len(self._places)

    def add(self, value_of: Callable[[str], object], names: Iterable[object]) -> None:
        """`value_of` looks up the vertex's attributes, which have these `names`.

        An `InputError` gives the cause of a fault, with no place.
        """
        if not (values := self._values(value_of)):
            there = ", ".join(map(quoted, sorted(map(str, names))[:20])) or "none"
            raise InputError(
                f"it has no coordinates; its attributes: {there}. Name them with --coordinates"
            )
        place = points.place_of(values)
        if self._dimensions not in (0, len(values)):
            raise InputError(f"it has {len(values)} coordinates, and others {self._dimensions}")
        self._dimensions = len(values)
        self._places.append(place)
        self._conformers.append(str(value_of("conformer")))

    def graph(
        self, name: str, ids: Sequence[str], labels: Sequence[str], graph_class: str | None
    ) -> Graph:
        graph = Graph(name, ids, labels, (), graph_class, self._places)
        return points.in_conformers(graph, self._conformers)

    def _values(self, value_of: Callable[[str], object]) -> Sequence[object]:
        if self._named and len(self._named) == 1:
            return as_list(value_of(self._named[0]))
        values = list(map(value_of, self._named or points.AXES))
        if any(value is not None for value in values):
            return values if self._named or values[2] is not None else values[:2]
        lists = (as_list(value_of(name)) for name in _LISTS if not self._named)
        return next(filter(None, lists), ())


def as_list(value: object) -> Sequence[object]:
    """Files write a list as text, such as `[1.5, 2]` or `1.5 2`. JSON's numbers come in quotes."""
    if isinstance(value, str):
        text = value.replace('"', "").strip("[]() \t\n")
        return _SEPARATOR.split(text) if text else ()
    value = value.tolist() if hasattr(value, "tolist") else value
    return list(value) if isinstance(value, Iterable) else [value] * (value is not None)
