"""Phylogenies in Newick, alone or in the TREES blocks of a Nexus file.

Branch lengths and comments are left out, and a vertex with no name is labelled 0. Names stay as
typed, less their quotes, so an underscore is not turned into a space. The libraries for these
formats recurse, and fail on the deep ladders that large phylogenies have. This parser does not.
"""

import re
from collections.abc import Iterator

from oofsg.base.errors import InputError, UsageError
from oofsg.base.graph import MISSING_LABEL, Graph, Traits
from oofsg.readers.core.inputs import InputFile
from oofsg.readers.core.limits import too_large
from oofsg.readers.core.plugin import Format, Invalid, Item, ReadState, quoted
from oofsg.readers.core.scanner import Scanner
from oofsg.readers.trees.growing import VERTEX_BYTES, GrowingTree

_SUFFIXES = ".nwk", ".newick", ".nhx", ".tre", ".treefile", ".dnd"
_COMMENT = r"\[(?:[^\[\]]++|\[(?:[^\[\]]++|\[[^\[\]]*+\])*+\])*+\]"
_QUOTED = r"""'(?:[^']++|'')*+'|"[^"\n]*+"(?![^\s(),:;\[])"""
_MARKS = frozenset("(),:;")
_NEWICK_TOKEN = re.compile(rf"\s+|{_COMMENT}|{_QUOTED}|[^\s(),:;\[\]'][^\s(),:;\[\]]*+|.")
_NEXUS_TOKEN = re.compile(rf"\s+|{_COMMENT}|{_QUOTED}|[^\s(),:;\[\]'=][^\s(),:;\[\]=]*+|.")
_NEXUS_START = re.compile(r"\s*#nexus\b", re.IGNORECASE)
_LENGTH = re.compile(r"[-+]?(?:(?:\d++\.?\d*+|\.\d+)(?:e[-+]?\d+)?|nan|inf)", re.IGNORECASE)
_SUPPORT = re.compile(r"[\d.]+(?:/[\d.]+)*")
_SAMPLED_TOKENS = 2000

_SUPPORTS = (
    "inner vertices are labelled by a number, which may be a clade's support. Labels match only "
    "if they are equal; --vertex-label leaves labels the inner vertices 0."
)
_UNROOTED = (
    "Trees that are marked [&U], for unrooted, were rooted as they are written. "
    "--undirected mines them without a root."
)


class _Broken(Exception):
    """A token cannot stand where it does."""


class _Parser:
    def __init__(self, file: InputFile, token: re.Pattern[str], context: ReadState) -> None:
        self._file, self._context = file, context
        self._scanner = Scanner(file, token)
        self._position = self._trees = 0
        self._tokens = self._significant()
        self._choice = (context.options.vertex_label or "").lower()
        if self._choice not in ("", "id", "leaves"):
            raise UsageError(f"{file.name}: for a phylogeny, --vertex-label takes leaves or id.")

    def newick(self) -> Iterator[Item]:
        for token in self._tokens:
            if token != ";":
                yield self._tree(token, "", {})

    def nexus(self) -> Iterator[Item]:
        taxa: dict[str, str] = {}  # by their numbers, which a tree may use in place of names
        names, block = taxa, ""
        for token in self._tokens:
            command = token.lower()
            if command == "begin":
                block, names = next(self._tokens, "").lower(), taxa
            elif command in ("end", "endblock"):
                block = ""
            elif command == "taxlabels":
                listed = self._words()
                taxa = {str(number): name for number, name in enumerate(listed, 1)}
                taxa |= {name: name for name in listed}
            elif command == "translate" and block == "trees":
                if len(listed := self._words()) % 2:
                    raise InputError(f"{self._place()}: TRANSLATE needs pairs of a key and a name")
                names = dict(zip(listed[::2], listed[1::2], strict=True))
            elif command in ("tree", "utree") and block == "trees":
                title = [word for word in self._words("=") if word != "*"]
                yield self._tree(next(self._tokens, ""), " ".join(title[-1:]), names)
            elif command not in (";", "#nexus"):
                self._pass_statement()
        if not self._trees:
            raise InputError(f"{self._file.name}: this Nexus file has no TREES block with a tree.")
        if block:
            self._context.note(
                f"{self._file.name}: the last block has no END. "
                "Check that the file is not cut short."
            )

    def _significant(self) -> Iterator[str]:
        for match in self._scanner:
            token, self._position = match[0], match.start()
            if token in ("[", "'"):
                raise InputError(f"{self._place()}: the {token} here is never closed")
            if token in ("[&U]", "[&u]") and not self._context.direction_chosen:
                self._context.note(_UNROOTED)
            if not (token[0] == "[" or token.isspace()):
                yield token

    def _place(self) -> str:
        return self._scanner.place(self._position)

    def _pass_statement(self) -> None:
        next((token for token in self._tokens if token == ";"), None)

    def _words(self, end: str = ";") -> list[str]:
        words, room = [], self._context.limits.memory // 2
        for token in self._tokens:
            if token == end:
                break
            if token != ",":
                words.append(_unquoted(token))
                if (room := room - VERTEX_BYTES - len(token)) < 0:
                    raise too_large(self._place(), "this list of taxa")
        return words

    def _tree(self, first: str, name: str, names: dict[str, str]) -> Graph | Invalid:
        self._context.place = self._place()
        tree, self._trees = GrowingTree(self._context.place, self._context), self._trees + 1
        try:
            self._grow(tree, first)
        except _Broken as broken:
            cause, token = broken.args
            invalid = Invalid(self._place() if token else tree.place, cause)
            if token != ";":
                self._pass_statement()
            return invalid
        graph = tree.graph(name or self._file.graph_name(self._trees - 1))
        self._relabel(graph, names)
        return graph

    def _grow(self, tree: GrowingTree, token: str) -> None:
        """`last` is "(" at the start of a vertex, and else the part of it that was just read."""
        tree.open(MISSING_LABEL)
        last = "("
        while token and token != ";":
            if last == ":" and _LENGTH.fullmatch(token):
                last = "length"
            elif token == "(" and last == "(":
                tree.open(MISSING_LABEL)
            elif token == "," and tree.depth > 1:
                tree.close()
                tree.open(MISSING_LABEL)
                last = "("
            elif token == ")" and tree.depth > 1:
                tree.close()
                last = ")"
            elif token == ":":
                last = ":"
            elif token not in _MARKS and token != "]" and last in ("(", ")"):
                tree.relabel(_unquoted(token) or MISSING_LABEL)
                last = "name"
            else:
                raise _Broken(
                    f"{quoted(token)} is not expected here. {_advice(last, token)}", token
                )
            token = next(self._tokens, "")
        if tree.depth > 1:
            cause = f"the tree lacks {tree.depth - 1} closing bracket(s), or the file is cut short"
            raise _Broken(cause, token)
        if len(tree.labels) == 1 and not token:
            raise _Broken("this is no tree in Newick, which ends in a semicolon", token)

    def _relabel(self, graph: Graph, names: dict[str, str]) -> None:
        inner = {parent for parent, _, _ in graph.edges}
        labels = list(graph.vertex_ids if self._choice == "id" else graph.vertex_labels)
        for vertex, label in enumerate(labels if self._choice != "id" else ()):
            if vertex not in inner:
                labels[vertex] = names.get(label, label)
            elif self._choice == "leaves":
                labels[vertex] = MISSING_LABEL
            elif label != MISSING_LABEL and _SUPPORT.fullmatch(label):
                self._context.note(_SUPPORTS, 1)
        graph.vertex_labels = labels


def _advice(last: str, token: str) -> str:
    if last == ":":
        return "In Newick a branch's length follows the colon, written as 0.5"
    if token in _MARKS:
        return "Check the brackets, and the semicolon that ends each tree of Newick"
    return "In Newick a name with spaces or punctuation needs quotes, as in 'Homo sapiens'"


def _unquoted(token: str) -> str:
    if len(token) > 1 and token[0] == token[-1] in "'\"":
        return token[1:-1].replace("''", "'") if token[0] == "'" else token[1:-1]
    return token


def _is_newick(file: InputFile) -> bool:
    """Commas part its children, and no bracket follows a name or another child directly."""
    if not file.head.lstrip().startswith(("(", "[")):
        return False
    last, has_comma, has_spaces, depth = "", False, False, 0
    for _, match in zip(range(_SAMPLED_TOKENS), _NEWICK_TOKEN.finditer(file.head), strict=False):
        token = match[0]
        if token == ";" and not depth:
            return bool(last) and (has_comma or not has_spaces)
        if token == "[":
            break
        if token.isspace() or token[0] == "[":
            continue
        if (token == "(" and last not in ("", "(", ",")) or (token != "(" and not last):
            return file.suffix in _SUFFIXES and has_comma
        depth += (token == "(") - (token == ")")
        if token == "," and not depth:
            return False  # Python's tuples in a row
        has_spaces = has_spaces or not (token in _MARKS or last in _MARKS)
        last, has_comma = token, has_comma or token == ","
    if has_comma and file.suffix in _SUFFIXES:
        return True
    return not has_spaces and (has_comma or depth > _SAMPLED_TOKENS // 2)


def _read_newick(file: InputFile, context: ReadState) -> Iterator[Item]:
    yield Traits(directed=True)
    yield from _Parser(file, _NEWICK_TOKEN, context).newick()


def _read_nexus(file: InputFile, context: ReadState) -> Iterator[Item]:
    yield Traits(directed=True)
    yield from _Parser(file, _NEXUS_TOKEN, context).nexus()


NEWICK = Format("Newick", _is_newick, _read_newick, ("vertex_label",), slowness=2)
NEXUS: Format[InputFile] = Format(
    "Nexus",
    lambda file: _NEXUS_START.match(file.head) is not None,
    _read_nexus,
    ("vertex_label",),
    slowness=2,
)
