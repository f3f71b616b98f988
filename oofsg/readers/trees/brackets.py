"""Bracketed trees, as the Penn Treebank has them. `base/brackets.py` describes the notation.

A tree may span lines. A word is a leaf, and an outermost bracket with no label is no vertex.
"""

import re
from collections.abc import Iterator

from oofsg.base.brackets import TOKEN, label_of
from oofsg.base.errors import InputError
from oofsg.base.graph import MISSING_LABEL, Traits
from oofsg.readers.core.inputs import InputFile
from oofsg.readers.core.plugin import Format, Invalid, Item, ReadState, quoted
from oofsg.readers.trees.growing import GrowingTree

_COMMENTS = "#", ";", "%", "*x*"  # outside trees; the last starts the Treebank's own notices
_SUFFIXES = ".brackets", ".mrg", ".ptb", ".penn"
_START = re.compile(r"(?:[ \t]*(?:(?:[#;%]|\*x\*).*)?\n)*+\s*\(\s*(?:\(\s*)?[^\s()]+(?:\s|\()")
_NEIGHBOURS = (
    (re.compile(r"\([^\s()]++\s++/\s++[^\s()]"), "PENMAN", "penman"),
    (re.compile(r"\)[^\s()]*;[ \t]*$|:[\d.]++,", re.MULTILINE), "Newick", "newick"),
)


class _Parser:
    def __init__(self, file: InputFile, context: ReadState) -> None:
        self._file, self._context = file, context
        self._tree = GrowingTree(file.name, context)
        self._depth = 0  # of brackets
        self._unlabelled = False  # whether the last token opened one
        self._edge = MISSING_LABEL  # the label for the next child
        self._held: str | None = None  # a word that is an edge's label if a bracket follows

    def read(self) -> Iterator[Item]:
        for number, line in enumerate(self._file.lines(), 1):
            for found in TOKEN.finditer(line):
                token = found[0]
                if not self._depth:
                    if token.startswith(_COMMENTS):
                        break
                    self._begin(token, f"{self._file.name}:{number}")
                self._take(token)
                if not self._depth:
                    tree = self._tree
                    yield tree.graph("") if tree.labels else Invalid(tree.place, "a tree is empty")
        if self._depth:
            raise InputError(
                f"{self._tree.place}: the tree that starts here lacks {self._depth} closing "
                "bracket(s), or the file is cut short. Write a bracket in a word as -LRB-."
            )

    def _begin(self, token: str, place: str) -> None:
        if token != "(":
            raise InputError(
                f"{place}: {quoted(token)} is outside any tree. Check the brackets before it, "
                "or start a comment with #."
            )
        self._tree = GrowingTree(place, self._context)

    def _take(self, token: str) -> None:
        is_bracket = token in "()"
        if self._unlabelled:
            self._unlabelled = False
            if not is_bracket or self._depth > 1:
                self._tree.open(MISSING_LABEL if is_bracket else label_of(token), self._edge)
            self._edge = MISSING_LABEL
            if not is_bracket:
                return
        held, self._held = self._held, None
        if held and token == "(":
            self._edge = label_of(held[1:])
        elif held:
            self._add_leaf(held)
        if token == "(":
            self._depth += 1
            self._unlabelled = True
        elif token == ")":
            self._depth -= 1
            if self._tree.depth:
                self._tree.close()
        elif token[0] == ":" and len(token) > 1:
            self._held = token
        else:
            self._add_leaf(token)

    def _add_leaf(self, word: str) -> None:
        self._tree.open(label_of(word))
        self._tree.close()


def _read(file: InputFile, context: ReadState) -> Iterator[Item]:
    if not (context.options.format or context.is_query):
        for mark, title, name in _NEIGHBOURS:
            if mark.search(file.head):
                context.note(
                    f"Bracketed trees were read, but the text has the look of {title}. "
                    f"--format {name} reads that; --format brackets silences this."
                )
    yield Traits(directed=True)
    yield from _Parser(file, context).read()


def _recognises(file: InputFile) -> bool:
    if file.suffix in _SUFFIXES:
        return True
    # Newick's trees and Python's tuples start with a bracket too, but have commas between parts.
    start = _START.match(file.head)
    return start is not None and "," not in start[0].rpartition("\n")[2]


FORMAT = Format("bracketed trees", _recognises, _read)
