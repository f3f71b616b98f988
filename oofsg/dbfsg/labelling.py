"""Groups instances by their labels alone, as the papers on DB-FSG and OO-FSG do.

That grouping can merge different patterns and split equal ones. For `oofsg compare --label-only`,
`Audit` counts such mistakes against the exact patterns.
"""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from oofsg.dbfsg.shapes import Shape


def label_key(shape: Shape) -> str:
    """The vertex labels in order (step 3c), then the edge labels in the order of their ends.

    Equal vertex labels stay as they were joined. A single edge is not reordered (step 2).
    """
    order = list(range(len(shape.labels)))
    if len(shape.edges) > 1:
        order.sort(key=shape.labels.__getitem__)
    ends = sorted((sorted((order.index(a), order.index(b))), text) for a, b, text in shape.edges)
    return f"vertices {[shape.labels[v] for v in order]}, edges {[text for _, text in ends]}"


class Audit:
    """Gives the miner label keys, and notes which patterns fall in which group."""

    def __init__(self, directed: bool) -> None:
        self._directed = directed
        self._patterns_in: dict[str, set[str]] = defaultdict(set)
        self._groups_of: dict[str, set[str]] = defaultdict(set)

    def key(self, shape: Shape) -> str:
        group, pattern = label_key(shape), shape.key(self._directed)
        self._patterns_in[group].add(pattern)
        self._groups_of[pattern].add(group)
        return group

    def findings(self, exact: Mapping[str, int], reported: Mapping[str, int]) -> dict[str, Any]:
        """Set the supports of the frequent label groups against those of the frequent patterns."""
        faults: dict[str, list[dict[str, Any]]] = {
            fault: [] for fault in ("merged", "split", "miscounted", "missed", "spurious")
        }
        for pattern in sorted(exact, key=lambda key: (len(key), key)):
            groups = sorted(self._groups_of[pattern])
            counts = [reported[group] for group in groups if group in reported]
            shared = [group for group in groups if len(self._patterns_in[group]) > 1]
            found = {
                "merged": bool(shared),
                "split": len(groups) > 1,
                "miscounted": bool(counts) and exact[pattern] not in counts,
                "missed": not counts,
            }
            for fault in filter(found.__getitem__, found):
                others = sorted(self._patterns_in[shared[0]] - {pattern}) if shared else []
                patterns = [pattern, *others[: fault == "merged"]]
                shown = shared[:1] if fault == "merged" else groups
                faults[fault].append(_case(patterns, shown, exact, reported))
        for group in sorted(reported, key=lambda key: (len(key), key)):
            if not any(pattern in exact for pattern in self._patterns_in[group]):
                patterns = sorted(self._patterns_in[group])[:2]
                faults["spurious"].append(_case(patterns, [group], exact, reported))
        return {
            "patterns": len(exact),
            "groups": len(reported),
            **{fault: len(cases) for fault, cases in faults.items()},
            "examples": {fault: cases[0] for fault, cases in faults.items() if cases},
        }


def _case(
    patterns: list[str], groups: list[str], exact: Mapping[str, int], reported: Mapping[str, int]
) -> dict[str, Any]:
    """An example of a mistake. Each pattern and group has its support, or None if it is rare."""
    return {
        "patterns": {pattern: exact.get(pattern) for pattern in patterns},
        "groups": {group: reported.get(group) for group in groups},
    }
