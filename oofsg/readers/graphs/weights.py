"""Turns the entries of a matrix, or other edge weights, into edge labels.

Only --edge-label weight makes them the labels. Otherwise the edges are unlabelled, with a warning
if a weight is not 1.
"""

from oofsg.base.errors import UsageError
from oofsg.base.graph import MISSING_LABEL
from oofsg.readers.core.plugin import ReadState

LEFT_OUT = "Weights were left out. --edge-label weight makes them the labels."


class Weights:
    def __init__(self, context: ReadState) -> None:
        self._context, self._wanted = context, context.options.edge_label
        if self._wanted and self._wanted.lower() != "weight":
            raise UsageError(f"{context.place}: here --edge-label takes only weight.")
        self._may_note = not context.options.ignores("edge")

    def label(self, text: str, value: float | None) -> str:
        if self._wanted:
            return text
        if self._may_note and value != 1:
            self._may_note = False
            self._context.note(LEFT_OUT)
        return MISSING_LABEL

    def attributes(self, text: str, value: float | None) -> dict[str, str]:
        label = self.label(text, value)
        return {self._wanted: label} if self._wanted else {}
