"""Builds the options for reading a query, or graphs to match, the way a store's graphs were read.

A pattern can match only graphs that are labelled as the mined ones were.
"""

from collections.abc import Mapping
from typing import Any

from oofsg.base.quick_dataclass import dataclass
from oofsg.readers.core.options import LABELLING, ReadOptions


@dataclass(frozen=True)
class _InheritedOptions(ReadOptions):
    """Options taken over from an import do not count as given, so no format refuses them."""

    inherited: frozenset[str] = frozenset()

    def given(self) -> dict[str, object]:
        left_out = {"inherited", *self.inherited}
        return {name: value for name, value in super().given().items() if name not in left_out}


def options_like(labelling: Mapping[str, Any], **given: Any) -> ReadOptions:
    """`labelling` is that of a `Collection`. The options that are `given` take precedence."""
    inherited = {name: labelling[name] for name in LABELLING if name in labelling.keys() - given}
    return _InheritedOptions(**inherited, **given, inherited=frozenset(inherited))
