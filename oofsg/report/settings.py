"""A run's settings in the words of the command line."""

from collections.abc import Mapping
from typing import Any

_NAMED_DELTAS = {"0": "closed", "1": "maximal"}


def as_typed(settings: Mapping[str, Any]) -> dict[str, Any]:
    typed: dict[str, Any] = {}
    for name, value in settings.items():
        if name == "delta" and value in _NAMED_DELTAS:
            typed[_NAMED_DELTAS[value]] = True
        elif name == "rings" and isinstance(value, tuple | list):
            typed[name] = "-".join(map(str, value))
        else:
            typed[name] = value
    return typed
