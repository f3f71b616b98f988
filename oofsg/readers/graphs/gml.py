"""Reads GML. Values stay the text that the file has, and edges are kept as they are written.

networkx's parser is not used: it is several times slower, reads `01` as a number and refuses a
repeated edge.
"""

import re
from collections.abc import Iterator

from oofsg.base.errors import InputError
from oofsg.readers.core import entities
from oofsg.readers.core.inputs import InputFile
from oofsg.readers.core.limits import MAX_LABEL, MAX_NESTING, nested_too_deeply
from oofsg.readers.core.plugin import Format, Item, ReadState, quoted
from oofsg.readers.core.scanner import Scanner
from oofsg.readers.graphs import attributes

_START = re.compile(r'(?:\s|#.*+|\w++\s++(?:"[^"]*+"|[\d.]++))*+graph\s*\[', re.IGNORECASE)
_KEY, _WORD = r"[A-Za-z_]\w*+", r'[^\s\[\]"#][^\s\[\]"]*+'
_LOWER = r"[a-z_][a-z_0-9]*+"
_PLAIN_PAIR = re.compile(r'(\w++)\s++"?+((?<=")[^"]*+|\S++)"?')
# The first choice is the fast path: a whole node or edge, with nothing nested or escaped in it.
_TOKEN = re.compile(
    rf"""\s*+(?:
      (?P<owner>node|edge)\s*+\[
      (?P<pairs>(?:\s*+{_LOWER}\s++(?:"[^"&]*+"|{_WORD})){{0,99}}+)\s*+\]
    | (?P<key>{_KEY})(?=[\s\["])(?:\s|\#.*+)*+(?P<value>\[|"[^"]*+"|{_WORD})
    | (?P<close>\])
    | \#.*+ | \Z
    | (?P<other>\S{{1,99}}(?:\s*+")?)
    )""",
    re.VERBOSE,
)
_STRUCTURE = {"graph", "node", "edge", "id", "source", "target", "directed", "multigraph"}
_MOST_KEYS = 1000  # of one graph, node or edge; far more than any tool writes


class _Graph:
    """One `graph [ ... ]` block, as it is read."""

    def __init__(self, context: ReadState) -> None:
        self.draft = attributes.Draft(context)
        self.data: dict[str, str] = {}

    def add(self, owner: str, data: dict[str, str]) -> None:
        if owner == "node":
            if "id" in data:
                self.draft.add_vertex(data.pop("id"), data)
            else:
                self.draft.fail("a node has no id")
        elif "source" in data and "target" in data:
            data.pop("key", None)  # networkx numbers parallel edges with it
            self.draft.add_edge(data.pop("source"), data.pop("target"), data)
        else:
            self.draft.fail("an edge lacks its source or target")

    def finish(self, name: str) -> Iterator[Item]:
        self.data.pop("multigraph", None)
        directed = self.data.pop("directed", "0").lower() not in ("0", "false")
        name = self.data.get("name") or self.data.get("label") or name
        return self.draft.finish(name, self.data, directed)


def _read(file: InputFile, context: ReadState) -> Iterator[Item]:
    scanner = Scanner(file, _TOKEN)
    blocks: list[str] = []  # the keys of those that are open
    graph, graphs = None, 0
    data: dict[str, str] = {}  # of the open node or edge
    for token in scanner:
        kind = token.lastgroup
        if kind == "pairs" and graph and len(blocks) == 1:
            context.place = scanner.place(token.start("owner"))
            pairs = _PLAIN_PAIR.findall(token["pairs"])
            if len(data := dict(pairs)) < len(pairs):
                data = {}
                for key, value in pairs:
                    _store(data, key, value)
            graph.add(token["owner"], data)
        elif kind == "pairs" and not graph:
            place = scanner.place(token.start("owner"))
            raise InputError(f"{place}: this {token['owner']} is outside a graph")
        elif kind == "value":
            key, value = token["key"], token["value"]
            key = key.lower() if key.lower() in _STRUCTURE else key
            if value == "[":
                place = scanner.place(token.start("key"))
                if key in ("node", "edge") and not graph:
                    raise InputError(f"{place}: this {key} is outside a graph")
                if len(blocks) >= MAX_NESTING:
                    raise nested_too_deeply(place)
                if len(blocks) < 2:
                    context.place, data = place, {}
                if key == "graph" and not blocks:
                    graph = _Graph(context)
                blocks.append(key)
            elif graph and len(blocks) <= 2:  # blocks such as `graphics [ ... ]` hold no labels
                held = data if len(blocks) == 2 else graph.data
                _store(held, key, _unquoted(value))
                if len(held) > _MOST_KEYS:
                    raise InputError(f"{context.place}: more than the limit of {_MOST_KEYS:,} keys")
        elif kind == "close" and blocks:
            key = blocks.pop()
            if graph and len(blocks) == 1 and key in ("node", "edge"):
                graph.add(key, data)
            elif graph and not blocks:
                yield from graph.finish(file.graph_name(graphs))
                graph, graphs = None, graphs + 1
        elif kind in ("close", "other"):
            place = scanner.place(token.start(kind))
            if token[kind].endswith('"'):
                raise InputError(f"{place}: a string has no key or no closing quote")
            raise InputError(f"{place}: {quoted(token[kind])} is not a GML key with a value")
    if blocks:
        raise InputError(f"{scanner.place(token.end())}: the file is cut short: a ] is missing")


def _store(data: dict[str, str], key: str, value: str) -> None:
    """GML writes a list by repeating its key."""
    # A value that is cut here is still too long for a label, and is refused as one.
    data[key] = (f"{data[key]}, {value}" if key in data else value)[: MAX_LABEL + 1]


def _unquoted(value: str) -> str:
    return entities.expanded(value[1:-1]) if value[0] == '"' else value


FORMAT: Format[InputFile] = Format(
    "GML",
    lambda file: _START.match(file.head) is not None,
    _read,
    attributes.WITH_POINTS,
    slowness=2,
)
