"""Parses Graphviz's DOT by recursive descent, one graph at a time.

pydot is not used, because it would hold a whole file in memory.
"""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from itertools import pairwise, product

from oofsg.base.errors import InputError
from oofsg.readers.core.inputs import InputFile
from oofsg.readers.core.limits import MAX_NESTING, MAX_TOKEN, nested_too_deeply
from oofsg.readers.core.plugin import Format, Item, ReadState, quoted
from oofsg.readers.core.scanner import Scanner
from oofsg.readers.graphs import attributes
from oofsg.readers.graphs.dot_graph import DotGraph, Pairs
from oofsg.readers.graphs.dot_syntax import START, TOKEN, pairs_of, value_of

_KEYWORDS = {"strict", "graph", "digraph", "subgraph", "node", "edge"}
_UNCLOSED = {'"': "string", "<": "HTML label", "[": "list of attributes", "/*": "comment"}
_REMEMBERED = 4096  # short lists of attributes, with what they hold
_SHORT = 200
_MEMBER_BYTES = 80
_NONE: Pairs = {}


@dataclass
class _Scope:
    """A graph or subgraph: the defaults that hold in it, and its vertices."""

    defaults: dict[str, Pairs]  # for "node" and "edge"
    depth: int = 0
    own: dict[str, Pairs] = field(default_factory=dict)  # the defaults that it sets itself
    members: dict[str, None] = field(default_factory=dict)
    inner: dict[str, "_Scope"] = field(default_factory=dict)  # a name opens a subgraph again


class _Parser:
    """`kind` is that of the next token: "id", "list", "statement", a keyword, a mark, or ""."""

    def __init__(self, file: InputFile, context: ReadState) -> None:
        self.file, self.context = file, context
        self.scanner = Scanner(file, TOKEN)
        self.tokens = iter(self.scanner)
        self.lists: dict[str, Pairs] = {}
        self.kind = self.text = ""
        self.advance()

    def advance(self) -> None:
        for token in self.tokens:
            self.token = token
            if not (kind := token.lastgroup):
                continue
            self.text = text = token[kind]
            if kind == "word":
                self.kind = word if (word := text.lower()) in _KEYWORDS else "id"
            elif kind in ("string", "html"):
                self.kind, self.text = "id", value_of(kind, text)
            else:
                self.kind = text if kind == "mark" else kind
            return
        self.kind = self.text = ""

    def place(self) -> str:
        return self.scanner.place(self.token.start(self.token.lastgroup or 0))

    def unexpected(self, wanted: str) -> InputError:
        if not self.kind:
            return InputError(f"{self.place()}: the file is cut short: {wanted} is missing")
        if self.kind == "other" and self.text in _UNCLOSED:
            return InputError(
                f"{self.place()}: not valid DOT: this {_UNCLOSED[self.text]} is not closed, "
                f"or is longer than the limit of {MAX_TOKEN >> 20} MiB"
            )
        return InputError(f"{self.place()}: not valid DOT: {quoted(self.text)} is not {wanted}")

    def accept(self, kind: str) -> bool:
        if self.kind != kind:
            return False
        self.advance()
        return True

    def take_id(self) -> str:
        if self.kind != "id":
            raise self.unexpected("a name")
        text = self.text
        self.advance()
        while self.kind == "+":
            self.advance()
            if self.kind != "id" or len(text) > MAX_TOKEN:
                raise self.unexpected("a short string")
            text += self.text
            self.advance()
        return text

    def take_lists(self) -> Pairs:
        """The result may be shared, and is never changed."""
        pairs = _NONE
        while self.kind == "list":
            pairs = self.graph.merged(pairs, self.pairs_in(self.text))
            self.advance()
        return pairs

    def pairs_in(self, text: str) -> Pairs:
        if (pairs := self.lists.get(text)) is None:
            if (pairs := pairs_of(text)) is None:
                self.text = text
                raise self.unexpected("a list of attributes")
            if len(text) < _SHORT and len(self.lists) < _REMEMBERED:
                self.lists[text] = pairs
            else:
                self.graph.hold(pairs, len(text))
        return pairs

    def graphs(self) -> Iterator[Item]:
        index = 0
        while self.kind:
            self.context.place = self.place()
            strict = self.accept("strict")
            if not (directed := self.accept("digraph")) and not self.accept("graph"):
                raise self.unexpected("the word graph or digraph")
            name = self.take_id() if self.kind == "id" else ""
            self.link = "->" if directed else "--"
            self.graph = DotGraph(name, self.context, directed=directed, strict=strict)
            self.body(scope := _Scope({"node": _NONE, "edge": _NONE}))
            subgraphs = {title: inner.members for title, inner in scope.inner.items()}
            yield from self.graph.finish(self.file.graph_name(index), subgraphs)
            index += 1
            self.accept(";")

    def body(self, scope: _Scope) -> None:
        if not self.accept("{"):
            raise self.unexpected("a {")
        while (kind := self.kind) != "}":
            if kind == "statement":
                self.plain_statement(scope)
            elif kind in ("graph", "node", "edge"):
                self.advance()
                if self.kind != "list":
                    raise self.unexpected("a list of attributes")
                self.set_defaults(scope, kind, self.take_lists())
            elif not self.accept(";"):
                self.statement(scope)
        self.advance()

    def plain_statement(self, scope: _Scope) -> None:
        source, link, target, listed = self.token.group("source", "link", "target", "pairs")
        pairs, graph = self.pairs_in(listed) if listed else _NONE, self.graph
        names = [source.strip('"'), target.strip('"')] if link else [source.strip('"')]
        for name in names:
            graph.add_vertex(name, scope.defaults["node"])
        self.join(scope, names)
        if not link:
            graph.update_vertex(names[0], pairs)
        elif link == self.link:
            graph.add_edge(names[0], names[1], graph.merged(scope.defaults["edge"], pairs), pairs)
        else:
            self.text = link
            raise self.unexpected(f"this graph's kind of edge, {self.link}")
        self.advance()

    def set_defaults(self, scope: _Scope, kind: str, pairs: Pairs) -> None:
        if kind != "graph":
            scope.defaults[kind] = self.graph.merged(scope.defaults[kind], pairs)
            scope.own[kind] = self.graph.merged(scope.own.get(kind, _NONE), pairs)
        elif not scope.depth:
            self.graph.describe(pairs)

    def statement(self, scope: _Scope) -> None:
        name = self.take_id() if self.kind == "id" else None
        if name is not None and self.accept("="):
            self.set_defaults(scope, "graph", {name: self.take_id()})
            return
        chain = [self.vertices(scope, name)]
        while self.accept(self.link):
            chain.append(self.vertices(scope, self.take_id() if self.kind == "id" else None))
            self.graph.draft.use(_MEMBER_BYTES * (1 + len(chain[-1])))
        if self.kind in ("--", "->"):
            raise self.unexpected(f"this graph's kind of edge, {self.link}")
        pairs = self.take_lists()
        if len(chain) > 1:
            with_defaults = self.graph.merged(scope.defaults["edge"], pairs)
            for sources, targets in pairwise(chain):
                for source, target in product(sources, targets):
                    self.graph.add_edge(source, target, with_defaults, pairs)
        elif name is not None:
            for vertex in chain[0]:
                self.graph.update_vertex(vertex, pairs)

    def vertices(self, scope: _Scope, name: str | None) -> Collection[str]:
        """One side of an edge: vertices, of which the first has been taken, or a subgraph."""
        if name is None:
            return self.subgraph(scope)
        names = [name]
        while True:
            self.graph.add_vertex(names[-1], scope.defaults["node"])
            while self.accept(":"):  # a port says only where an edge is drawn
                self.take_id()
            if not self.accept(",") or self.kind != "id":
                break
            names.append(self.take_id())
            self.graph.draft.use(_MEMBER_BYTES)
        self.join(scope, names)
        return names

    def subgraph(self, scope: _Scope) -> Collection[str]:
        """Its vertices, which the rest of the statement may still add to."""
        if self.kind not in ("subgraph", "{"):
            raise self.unexpected("a vertex, a subgraph or a }")
        if scope.depth >= MAX_NESTING:
            raise nested_too_deeply(self.place())
        inner = _Scope({}, scope.depth + 1)
        named = self.accept("subgraph") and self.kind == "id"
        if named:
            name = self.take_id()
            self.graph.draft.use(10 * _MEMBER_BYTES + 4 * len(name))
            inner = scope.inner.setdefault(name, inner)
        for kind, pairs in scope.defaults.items():
            inner.defaults[kind] = self.graph.merged(pairs, inner.own.get(kind, _NONE))
        if self.kind == "{" or not named:
            self.body(inner)
        self.join(scope, inner.members)
        return inner.members

    def join(self, scope: _Scope, names: Collection[str]) -> None:
        if scope.depth:
            before = len(scope.members)
            scope.members.update(dict.fromkeys(names))
            self.graph.draft.use(_MEMBER_BYTES * (len(scope.members) - before))


FORMAT: Format[InputFile] = Format(
    "DOT",
    lambda file: START.match(file.head) is not None,
    lambda file, context: _Parser(file, context).graphs(),
    (*attributes.OPTIONS, "label_words", "components"),
    slowness=3,
)
