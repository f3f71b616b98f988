"""The root of an XML document, found with no parser, as every input is asked for it."""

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
