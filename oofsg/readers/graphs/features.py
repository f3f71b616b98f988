"""Makes labels and classes from the rows of numeric features in machine-learning datasets.

The columns have no names, so the user chooses them by number. The chosen cells are joined by
commas.
"""

import re
from collections.abc import Sequence

from oofsg.base.errors import InputError, UsageError
from oofsg.readers.core.plugin import ReadState, quoted

_NUMBERS = re.compile(r"[1-9]\d{0,8}(,[1-9]\d{0,8})*")


def names_columns(choice: str) -> bool:
    return choice == "all" or _NUMBERS.fullmatch(choice) is not None


class Columns:
    """The columns that a flag chooses: "2", "1,3" or "all". The first column is the default."""

    def __init__(self, choice: str | None, flag: str, place: str, context: ReadState) -> None:
        if choice is not None and not names_columns(choice):
            raise UsageError(
                f"{place}: its columns have no names, so {flag} takes a number from 1, "
                f"several joined by commas, or all; not {quoted(choice)}."
            )
        self.choice, self.flag, self.place, self.context = choice, flag, place, context
        numbers = [] if choice == "all" else (choice or "1").split(",")
        self.indices = [int(number) - 1 for number in numbers]
        self.may_note = choice is None

    def of(self, cells: Sequence[str]) -> str:
        if self.may_note and len(cells) > 1:
            self.may_note = False
            self.context.note(
                f"Of {len(cells)} columns of features, the first was taken for {self.flag}. "
                "That flag takes the numbers of others, joined by commas, or all."
            )
        try:
            return ",".join([cells[at].strip() for at in self.indices] or map(str.strip, cells))
        except IndexError:
            raise InputError(
                f"{self.place}: a row has {len(cells)} column(s), too few for "
                f"{self.flag} {self.choice or 1}."
            ) from None


def as_class(text: str) -> str | None:
    """A column with a gap is one of floats, whose 1.0 is the class 1 and whose NaN is none."""
    return None if text.lower() in ("", '""', "nan") else text.removesuffix(".0")
