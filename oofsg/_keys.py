"""Codes as text."""

import json
import re
from collections.abc import Sequence

from oofsg._graph import Edge, Graph, pack
from oofsg.engine.scope import Query
from oofsg.engine.settings import mode_of


def code_text(vertex_labels: Sequence[str], edges: Sequence[Edge]) -> str:
    """Each edge as gSpan writes it: `(source,target,source label,edge label,target label)`."""
    labels = [_quoted(label) for label in vertex_labels]
    steps = (f"({a},{b},{labels[a]},{_quoted(label)},{labels[b]})" for a, b, label in edges)
    return "".join(steps) or f"({labels[0]})"


def canonical_key(vertex_labels: Sequence[str], edges: Sequence[Edge], directed: bool) -> str:
    """A text that two connected graphs share exactly when they are isomorphic.

    It is the smallest depth-first code when labels are ranked by the graph alone.
    """
    graph = Graph("", [""] * len(vertex_labels), vertex_labels, edges)
    return code_text(*Query(pack([graph]), mode_of(directed, False)).patterns.describe(0))


def _quoted(label: str) -> str:
    return label if re.fullmatch(r'[^\s(),"]+', label) else json.dumps(label, ensure_ascii=False)
