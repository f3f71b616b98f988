"""Recognises what a typist or a spreadsheet may have done to the cells of a table.

That covers ids and labels that differ only in case, spaces or a final `.0`, error values such as
`#N/A`, and decimal commas. Texts that look alike are never merged, and only get a warning.
"""

import re
import unicodedata
from collections.abc import Iterable

from oofsg.readers.core.plugin import ReadState, quoted

_WHOLE = re.compile(r"([-+]?\d+)\.0*")
_DECIMAL_COMMA = re.compile(r"[^\d.,]*(?:\d{1,3}(?:[. ]\d{3})+|\d*),\d+(?:[eE][-+]?\d+)?")

SPREADSHEET_ERRORS = frozenset(
    {
        *("#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!", "#CALC!"),
        *("#ERROR!", "#NV", "#BEZUG!", "#WERT!", "#N/D", "#N/B", "#VALEUR!", "#NOM?"),
    }
)
"""What a formula shows when it fails, in English and in some other common languages."""


def error_among(*ids: str) -> str | None:
    """A fault, if one of these is a spreadsheet's error. Such cells would all be one id."""
    if SPREADSHEET_ERRORS.isdisjoint(ids):
        return None
    error = next(filter(SPREADSHEET_ERRORS.__contains__, ids))
    return f"{quoted(error)} is a spreadsheet's error, and no id; mend the formula that gave it"


def with_decimal_point(cell: str, delimiter: str, context: ReadState) -> str:
    """A cell of --value-column. Spreadsheets use semicolons where the comma is in the numbers."""
    if context.measured and delimiter == ";" and _DECIMAL_COMMA.fullmatch(cell):
        return re.sub(r"(?<=\d)[. ]", "", cell).replace(",", ".")
    return cell


def folded(text: str) -> str:
    """Without case, spaces and a `.0` at the end, and with accents in one form."""
    text = "".join(unicodedata.normalize("NFC", text).casefold().split())
    whole = _WHOLE.fullmatch(text) if "." in text else None
    return whole[1] if whole else text


def near_duplicates(texts: Iterable[str]) -> tuple[str, str] | None:
    """The first two of these distinct texts that fold to the same."""
    first: dict[str, str] = {}
    for text in texts:
        if (other := first.setdefault(text if text.isdecimal() else folded(text), text)) != text:
            return other, text
    return None


def note_spellings(context: ReadState, things: str, pair: tuple[str, str]) -> None:
    """Warn of ids that may be one. Only the first pair is named, as there may be millions."""
    named = context.shared(_named)
    if things not in named:
        named.add(things)
        context.note(
            f"The ids {quoted(pair[0])} and {quoted(pair[1])} were read as two {things}. "
            "If they are one, spell them alike, "
            "and look for other ids such as 1 and 1.0, or a and A."
        )


def _named(context: ReadState) -> set[str]:
    return set()
