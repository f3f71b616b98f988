"""Writes a pattern as one line of text.

A `Notation` pairs one of the kernel's syntaxes with a way of quoting labels. `CODE` is the notation
for a pattern's code, which is its list of edges as gSpan writes it.
"""

import json
import re
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

from oofsg import _kernel
from oofsg.base.graph import Edge


class Notation(NamedTuple):
    """How the kernel puts a pattern together, and what stands for a vertex's or an edge's label."""

    syntax: _kernel.Syntax
    vertex: Callable[[str], str]
    edge: Callable[[str], str]

    def cells(self, shapes: _kernel.Shapes, escape: Callable[[str], str] = str) -> _kernel.Cells:
        """`escape` is applied to what stands for each label, and not to the syntax between."""
        vertices = _kernel.Cells([escape(self.vertex(name)) for name in shapes.vertex_names()])
        edges = _kernel.Cells([escape(self.edge(name)) for name in shapes.edge_names()])
        return shapes.write(self.syntax, vertices, edges)

    def text(self, vertex_labels: Sequence[str], edges: Sequence[Edge]) -> str:
        return self.cells(_kernel.Shapes(list(vertex_labels), edges)).strings()[0]


@lru_cache(4096)
def _quoted(label: str) -> str:
    return label if re.fullmatch(r'[^\s(),"]+', label) else json.dumps(label, ensure_ascii=False)


CODE = Notation(_kernel.Syntax.code, _quoted, _quoted)


def code_text(vertex_labels: Sequence[str], edges: Sequence[Edge]) -> str:
    """Each edge as gSpan writes it: `(source,target,source label,edge label,target label)`."""
    return CODE.text(vertex_labels, edges)
