"""Builds the Cypher condition under which a node or relationship is read with a given label.

The conditions must invert the rules of `readers/neo4j/nodes.py` exactly. Those rules give several
values one label, such as the number 1 and the text '1', so a condition may have alternatives.
"""

import ast
import math
import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from oofsg.base.errors import UsageError
from oofsg.base.graph import MISSING_LABEL
from oofsg.readers.core.plugin import quoted

_MOST_COLONS = 2  # each doubles the alternatives; with more, the server joins the labels itself
_MOST_COLONS_SPLIT = 12  # where the server cannot, as it would sort them in another order

_PLAIN = re.compile(r"[A-Za-z][A-Za-z0-9_]*")
_ESCAPES = {"\\": "\\\\", "'": "\\'", "\n": "\\n", "\r": "\\r", "\t": "\\t", ";": "\\u003B"}

# Whole numbers, dates and durations, which Python and Neo4j print alike.
_PRINTED_ALIKE = re.compile(r"-?\d+|\d{4}-\d\d-\d\d|P(?=.*\d)(T|-?[\d.]+[YMDHS])+")
# Times, points, bytes, and lists that have no literal, as the driver prints them.
_NO_LITERAL = re.compile(
    r"(\d{4}-\d\d-\d\dT)?\d\d:\d\d:\d\d\.\d{9}([-+][\d:]+)?|b(['\"]).*\3"
    r"|\[?(neo4j\.time\.\w+|POINT|CartesianPoint|WGS84Point)\(.*\)\]?"
    r"|\[([-+.e\d]+, )*(nan|-?inf)(, [-+.\w]+)*\]"
)


class Constraint(NamedTuple):
    inline: str  # follows the variable in a MATCH, where it lets the server use an index
    condition: str  # what must hold besides; empty if nothing

    def whole(self, variable: str) -> str:
        return " AND ".join(filter(None, [self.inline and variable + self.inline, self.condition]))


def string(text: str) -> str:
    """A literal on one line and with no semicolon, so that a script is easy to split."""
    return "'" + "".join(_ESCAPES.get(letter) or _shown(letter) for letter in text) + "'"


def property_of(variable: str, name: str) -> str:
    return f"{variable}.{name}" if _PLAIN.fullmatch(name) else f"{variable}[{string(name)}]"


def node_labels(node: str, label: str) -> Constraint:
    """The node's labels, sorted and joined, are this label."""
    if label == MISSING_LABEL:
        return Constraint("", f"labels({node}) IN [[], [{string(label)}]]")
    # The server sorts by UTF-16 units, which puts letters beyond U+FFFF before those from U+E000.
    sorts_alike = max(label) <= "\uffff" or not re.search("[\ue000-\uffff]", label)
    if label.count(":") > _MOST_COLONS and sorts_alike:
        ordered = f"COLLECT {{ UNWIND labels({node}) AS name RETURN name ORDER BY name }}"
        joined = f"reduce(text = '', name IN {ordered} | text + ':' + name)"
        return Constraint("", f"{joined} = {string(':' + label)}")
    if label.count(":") > _MOST_COLONS_SPLIT:
        raise UsageError(
            f"Cypher output cannot test for the label {quoted(label)}, which has too many colons. "
            "Take the labels from a property, with --vertex-label."
        )
    ways = [
        _exactly(node, names)
        for names in _splits(label)
        if all(names) and all(one < other for one, other in pairwise(names))
    ]
    if len(ways) == 1:
        return ways[0]
    return Constraint("", _any([way.whole(node) for way in ways]))


def relationship_type(relationship: str, label: str) -> Constraint:
    if name := _name(label):
        return Constraint(f":{name}", "")
    return Constraint("", f"type({relationship}) = {string(label)}")


def property_value(variable: str, name: str, label: str) -> Constraint:
    """The property, read as text, is this label."""
    value = property_of(variable, name)
    if _NO_LITERAL.fullmatch(label):
        raise UsageError(
            f"Cypher output cannot test for the value {quoted(label)} of {quoted(name)}. "
            "Take the labels from a property with texts, numbers, booleans or dates."
        )
    if label == MISSING_LABEL:
        return Constraint("", f"({value} IS NULL OR toStringOrNull({value}) IN ['', '0'])")
    if _PRINTED_ALIKE.fullmatch(label):
        return Constraint("", f"toStringOrNull({value}) = {string(label)}")
    return Constraint("", _any([f"{value} = {string(label)}", *_other_than_text(value, label)]))


def _shown(letter: str) -> str:
    return letter if letter.isprintable() or ord(letter) > 0xFFFF else f"\\u{ord(letter):04X}"


def _name(text: str) -> str | None:
    """None if only a string can say it safely: Neo4j reads \\u0060 as a backtick even in a name."""
    if _PLAIN.fullmatch(text):
        return text
    if text and text.isprintable() and not {"\\", ";"} & set(text):
        return "`" + text.replace("`", "``") + "`"
    return None


def _splits(label: str) -> Iterator[list[str]]:
    """A colon may join two labels, or be part of one."""
    for at in (at for at, letter in enumerate(label) if letter == ":"):
        yield from ([label[:at], *rest] for rest in _splits(label[at + 1 :]))
    yield [label]


def _exactly(node: str, names: list[str]) -> Constraint:
    inline = "".join(f":{name}" for name in map(_name, names) if name)
    others = [f"{string(name)} IN labels({node})" for name in names if not _name(name)]
    return Constraint(inline, " AND ".join([*others, f"size(labels({node})) = {len(names)}"]))


def _any(conditions: list[str]) -> str:
    return conditions[0] if len(conditions) == 1 else f"({' OR '.join(conditions) or 'false'})"


def _other_than_text(value: str, label: str) -> Iterator[str]:
    """Cypher takes 1 and 1.0 for equal, and 0.0 and -0.0, so their texts are compared too."""
    if special := {"nan": "NaN", "inf": "Infinity", "-inf": "-Infinity"}.get(label):
        yield f"{value} IS :: FLOAT AND toStringOrNull({value}) = '{special}'"
        return
    if not re.match(r"True|False|[-\d\[]", label):
        return
    try:
        meant = ast.literal_eval(label)
    except (ValueError, SyntaxError, TypeError, MemoryError, RecursionError):
        return
    items = meant if isinstance(meant, list) else [meant]
    if not all(map(_can_be_stored, items)) or str(meant) != label:
        return
    literal = ", ".join(map(_literal, items))
    if isinstance(meant, list):
        same = f"{value} = [{literal}]"
        yield f"CASE WHEN {same} THEN toStringList({value}) = toStringList([{literal}]) END"
    else:
        yield f"{value} = {literal} AND toStringOrNull({value}) = toString({literal})"


def _can_be_stored(item: object) -> bool:
    if isinstance(item, float):
        return math.isfinite(item)
    return -(2**63) <= item < 2**63 if isinstance(item, int) else isinstance(item, str)


def _literal(item: object) -> str:
    return string(item) if isinstance(item, str) else str(item).lower().replace("e+", "e")
