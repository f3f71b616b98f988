"""The tokens of Graphviz's DOT, and the text that a label shows."""

import re
from collections.abc import Iterable, Iterator

from oofsg.readers.core import entities

_SPACE = r"(?:\s++|/\*.*?\*/|(?://|\#)[^\n]*+)"
_STRING = r'"(?:[^"\\]++|\\.)*+"'
_HTML = r"<(?:[^<>]++|<(?:[^<>]++|<[^<>]*+>)*+>)*+>"
_LETTER = r"[^\x00-/:-@\[-^`{-\x7f]"  # or digit; in DOT, all that is not ASCII is a letter
_WORD = rf"(?![0-9]){_LETTER}++|-?(?:\.\d++|\d++(?:\.\d*+)?)\w*+"

_LIST = rf"""\[(?:[^\]"<\#/]++|{_STRING}|{_HTML}|{_SPACE})*+\]"""
_PLAIN = r"""(?!(?i:strict|graph|digraph|subgraph|node|edge)\b)[A-Za-z_]\w*+|\d++|"[^"\\]*+\""""

# A list of attributes is one token, as most recur, and are then parsed only once.
_TOKEN = rf"""\s*+(?:
      (?P<word>{_WORD})
    | (?P<mark>->|--|[{{}};,=:+])
    | (?P<list>{_LIST})
    | (?P<string>{_STRING})
    | (?P<html>{_HTML})
    | {_SPACE} | \Z
    | (?P<other>/\*|.)
    )"""
# The fast path: all of `a [...]` or `a -> b [...]`, where only a statement can start and end.
_STATEMENT = rf"""(?<=[;{{\]])\s*+(?P<statement>
    (?P<source>{_PLAIN}) \s*+ (?:(?P<link>->|--) \s*+ (?P<target>{_PLAIN}) \s*+)?
    (?P<pairs>{_LIST})?+ (?:\s*+; | (?<=\])(?=\s*+[\w"}}]))
    )"""
TOKEN = re.compile(f"{_STATEMENT} | {_TOKEN}", re.VERBOSE | re.DOTALL)
_TOKEN_IN_LIST = re.compile(_TOKEN, re.VERBOSE | re.DOTALL)
START = re.compile(
    rf"{_SPACE}*+(?:strict\b{_SPACE}*+)?(?:di)?graph\b{_SPACE}*+"
    rf"(?:(?:{_WORD}|{_STRING}|{_HTML}){_SPACE}*+)?\{{",
    re.IGNORECASE | re.DOTALL,
)
IDS = ("word", "string", "html")

_ESCAPED_IN_STRING = re.compile(r'\\(\\|"|\n)')
_ESCAPED_IN_LABEL = re.compile(r"\\(.)", re.DOTALL)
_JOERN_LINE = re.compile(r"(?<=\))<SUB>\d+</SUB>\Z")
_BREAK = re.compile(r"<(?:br|/tr)\b[^>]*>", re.IGNORECASE)
_CELL_END = re.compile(r"</td\s*>", re.IGNORECASE)
_TAG = re.compile(r"<!--.*?-->|<[^>]*>", re.DOTALL)
_IN_RECORD = re.compile(r"(?P<escape>\\.)|(?P<port><[^<>]*>)|[{|}]", re.DOTALL)
_FIRST_WORD = re.compile(r"[^\s,(){}|]+")


class Html(str):
    """A value that was written between < and >."""

    __slots__ = ()


def value_of(kind: str, text: str) -> str:
    if kind == "word":
        return text
    if kind == "html":
        return Html(text[1:-1])
    if "\\" not in text:
        return text[1:-1]
    return _ESCAPED_IN_STRING.sub(lambda m: {'"': '"', "\n": ""}.get(m[1], m[0]), text[1:-1])


def pairs_of(text: str) -> dict[str, str] | None:
    """The attributes in `[a=b, c=d]`, or None if that is not what it holds."""
    pairs: dict[str, str] = {}
    key, last = "", ","
    for kind, token in _significant(_TOKEN_IN_LIST.finditer(text, 1, len(text) - 1)):
        if kind in IDS and last == "=":
            pairs[key], last = value_of(kind, token), "value"
        elif kind == "string" and last == "+":
            pairs[key], last = pairs[key] + value_of(kind, token), "value"
        elif kind in IDS and last != "+":
            key, last = value_of(kind, token), "key"
            pairs[key] = "true"  # old versions of Graphviz take a key alone
        elif (last, token) in (("key", "="), ("value", "+")):
            last = token
        elif token in (",", ";") and last not in ("=", "+"):
            last = ","
        else:
            return None
    return None if last in ("=", "+") else pairs


def _significant(tokens: Iterable[re.Match[str]]) -> Iterator[tuple[str, str]]:
    return ((kind, token[kind]) for token in tokens if (kind := token.lastgroup))


def shown(label: str, names: dict[str, str], graph: str) -> str:
    r"""The text that Graphviz draws. `names` has what \N and its like stand for."""
    if isinstance(label, Html):
        text = _JOERN_LINE.sub("", label)  # the line of code, by which equal statements differ
        text = _BREAK.sub("\n", _CELL_END.sub(" ", " ".join(text.split())))
        lines = (" ".join(line.split()) for line in _TAG.sub("", text).split("\n"))
        label = "\n".join(filter(None, lines))
    elif "\\" in label:
        meanings = names | {"G": graph} | dict.fromkeys("nlr", "\n")
        ends_a_line = re.search(r"(?<!\\)(?:\\\\)*+\\[lr]\Z", label)  # only to align it
        label = _ESCAPED_IN_LABEL.sub(lambda m: meanings.get(m[1], m[1]), label)
        label = label[:-1] if ends_a_line else label
    return entities.expanded(label)


def shown_record(label: str, names: dict[str, str], graph: str) -> str:
    """The same for `shape=record`, where braces and bars part the fields and `<x>` is a port."""
    if isinstance(label, Html):
        return shown(label, names, graph)
    fields = _IN_RECORD.sub(lambda m: m["escape"] or ("" if m["port"] else "\n"), label)
    lines = (line.strip() for line in shown(fields, names, graph).split("\n"))
    return "\n".join(filter(None, lines))


def first_word(label: str) -> str:
    """Such as the kind in Joern's `(CALL,f(x))`."""
    return word[0] if (word := _FIRST_WORD.search(label)) else label
