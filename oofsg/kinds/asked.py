"""The base class of the kinds for --missing-edges, --quasi-clique and --unconnected.

Their occurrences need not be connected subgraphs, and so are too many to list. Each graph is
instead asked by a search whether it holds the pattern: see `kernel/join/asking_join.h`.
"""

from collections.abc import Iterator
from typing import Any

from oofsg.base.options import given_outside
from oofsg.kinds.kind import CHOOSING_OPTIONS, Kind


class AskedKind(Kind):
    """It refuses each option that it does not name, so a new one cannot be miscounted."""

    takes: tuple[str, ...]  # These are its own options, and the further ones that it allows.

    has_forced_steps = has_blanket = keeps_counts = has_rows = has_forecast = False
    grows_anywhere = shows_molecules = has_images = False

    def __init__(self, options: Any) -> None:
        super().__init__()
        self._options = options

    @classmethod
    def asked_for(cls, options: Any) -> Kind | None:
        return cls(options)

    def refusals(self, request: Any) -> Iterator[str]:
        for option, value in given_outside(request, (*CHOOSING_OPTIONS, "directed", *self.takes)):
            given = f"{option.flag} {value}" if option.choices else option.flag
            yield f"{given} cannot go with it. Leave one of them out"
