"""Trees as text in brackets: `(VERB :nsubj (NOUN) :obj (NOUN (DET)))`.

It is the Penn Treebank's notation, with edge labels as PENMAN has them. A label that could be
misread is a JSON string, in which brackets are escaped too.
"""

import json
import re
from collections.abc import Sequence

from oofsg import _kernel
from oofsg.base.code_text import Notation
from oofsg.base.graph import MISSING_LABEL, Edge

_STRING = r'"(?:[^"\\()\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*+"'
TOKEN = re.compile(rf"[()]|:?{_STRING}(?![^\s()])|[^\s()]+")

_IS_STRING = re.compile(_STRING)
_PLAIN = re.compile(r'[^\s()":\x00-\x1f][^\s()"\x00-\x1f]*')
_ESCAPED = re.compile("[()\x85\u2028\u2029]")  # the last three end a line in many programs


def bracket_text(labels: Sequence[str], edges: Sequence[Edge]) -> str:
    """The vertices must be in pre-order, and the edges in the order of their lower ends."""
    return BRACKETS.text(labels, edges)


def label_of(token: str) -> str:
    return str(json.loads(token)) if token[0] == '"' and _IS_STRING.fullmatch(token) else token


def _token(label: str) -> str:
    if _PLAIN.fullmatch(label):
        return label
    text = json.dumps(label, ensure_ascii=False)
    return _ESCAPED.sub(lambda found: f"\\u{ord(found[0]):04x}", text)


def _edge(label: str) -> str:
    return "" if label == MISSING_LABEL else f" :{_token(label)}"


BRACKETS = Notation(_kernel.Syntax.brackets, _token, _edge)
