"""Finds the name of an XML document's root element, by which XML formats are recognised.

Input files of every format are put to this test, so it uses a regular expression and no parser.
"""

import re

from oofsg.readers.core.inputs import InputFile

_ROOT = re.compile(
    r"\s*+(?:(?:<\?.*?\?>|<!--.*?-->|<!\w[^>\[]*+(?:\[.*?\]\s*+)?>)\s*+)*+<(?:[\w.-]+:)?([\w.-]+)",
    re.DOTALL,
)


def root_of(file: InputFile) -> str | None:
    """The name of the root element, less its prefix, if the file starts as XML does."""
    found = _ROOT.match(file.head)
    return found[1] if found else None
