"""The atoms and bonds of a query in SMARTS, such as `[F,Cl]` or `=,:`, as tests of labels.

Such a query is stored as a graph whose labels are these texts. The graph's name is the prefix
`open_atoms.LISTS` followed by the value of --atom-labels. The query is matched under a taxonomy in
which each text is an ancestor of every label that passes its test. A test of a property that the
labels do not record, such as the charge by default, is ignored.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from oofsg.base.graph import Graph
from oofsg.base.taxonomy import ANY_VERTEX, Taxonomy
from oofsg.chemistry.atoms import SYMBOLS, Atom, Properties, atom_of, properties_of
from oofsg.chemistry.fragment import bond_smarts
from oofsg.chemistry.general_labels import atoms_under, bonds_under
from oofsg.chemistry.open_atoms import LISTS

ON_A_RING = "@"
"""As a property, this is whether a bond lies on a ring. No label tells that."""

_TWO_LETTERS = "|".join([*(each for each in SYMBOLS if len(each) == 2), "se", "as", "te"])
_ATOM_TEST = re.compile(
    rf"(!*)(?:#(?P<number>\d+)|(?P<symbol>{_TWO_LETTERS}|[BCNOFPSKVYIWUbcnops])|(?P<any>[*aA])"
    r"|H(?P<hydrogens>\d*)|(?P<charge>[+-]\d+|\++|-+)|R(?P<ring>0?)(?!\d)|(?P<chirality>@+))&?"
)
_BOND_TEST = re.compile(r"(!*)([-=#$:~@/\\])&?")


class Test(NamedTuple):
    """A primitive of SMARTS. It holds if each property has its value, or if negated not all do."""

    wanted: dict[str, object]
    negated: bool


Condition = list[list[list[Test]]]
"""A condition holds if all its choices do. A choice needs all tests of one of its alternatives."""


def condition_of(text: str) -> Condition:
    """Parse an atom in brackets, or a bond. Raises ValueError with the part that is not known."""
    is_atom = text.startswith("[")
    tests = _atom_tests if is_atom else _bond_tests
    choices = (text[1:-1] if is_atom else text).split(";")
    return [[list(tests(each)) for each in choice.split(",")] for choice in choices]


def tests_in(text: str) -> Iterator[Test]:
    return (test for choice in condition_of(text) for tests in choice for test in tests)


class Conditions(Taxonomy):
    """The taxonomy under which some queries are matched. It adds to the run's own, if any."""

    def __init__(self, queries: Iterable[Graph], own: Taxonomy | None) -> None:
        super().__init__({}, "")
        self._own = own or Taxonomy({}, "")
        self._atoms: dict[str, Condition] = {}
        self._bonds: dict[str, Condition] = {}
        for query in queries:
            self._atom_labels = query.name.removeprefix(LISTS)
            self._atoms |= {text: condition_of(text) for text in query.vertex_labels}
            self._bonds |= {text: condition_of(text) for _, _, text in query.edges}

    def leaves(self, label: str) -> Sequence[str]:
        return self._own.leaves(label)

    def vertex_leaves(self, label: str) -> Sequence[str]:
        return ANY_VERTEX

    def _ancestors(self, label: str) -> Sequence[str]:
        """A general label meets a condition if everything that it stands for does."""
        told = properties_of(self._atom_labels)
        members, settled = atoms_under(self._own, label, self._atom_labels)
        atoms = [_facts(atom_of(member), settled) for member in members]
        bonds = [{"bond": bond_smarts(bond)} for bond in bonds_under(self._own, label)]
        met = [*_met(self._atoms, atoms, told), *_met(self._bonds, bonds, frozenset({"bond"}))]
        return [*self._own.ancestors(label), *met]


def _facts(atom: Atom, settled: Properties) -> dict[str, object]:
    return {name: getattr(atom, name) for name in settled}


def _met(
    conditions: dict[str, Condition], members: Sequence[Mapping[str, object]], told: Properties
) -> Iterator[str]:
    for text, condition in conditions.items():
        verdicts = (
            any(all(_passes(test, facts.get, told) for test in tests) for tests in choice)
            for facts in members
            for choice in condition
        )
        if members and all(verdicts):
            yield text


def _passes(test: Test, fact: Callable[[str], object], told: Properties) -> bool:
    """`told` names the properties that labels record. `fact` gives None for one left open."""
    wanted = {name: value for name, value in test.wanted.items() if name in told}
    if test.wanted and not wanted:
        return True
    if test.negated:
        return any(fact(name) not in (None, value) for name, value in wanted.items())
    return all(fact(name) == value for name, value in wanted.items())


def _primitives(pattern: re.Pattern[str], text: str) -> Iterator[re.Match[str]]:
    start = 0
    while start < len(text) or not text:
        if not (found := pattern.match(text, start)):
            raise ValueError(text[start:])
        yield found
        start = found.end()


def _atom_tests(text: str) -> Iterator[Test]:
    for found in _primitives(_ATOM_TEST, text):
        yield Test(_wanted_of_an_atom(str(found.lastgroup), found), len(found[1]) % 2 == 1)


def _wanted_of_an_atom(group: str, found: re.Match[str]) -> dict[str, object]:
    text = found[group]
    match group:
        case "number":
            return {"element": SYMBOLS[int(text)] if int(text) < len(SYMBOLS) else text}
        case "symbol":
            return {"element": text.capitalize(), "aromatic": text.islower()}
        case "any":
            return {} if text == "*" else {"aromatic": text == "a"}
        case "hydrogens":
            return {"hydrogens": int(text or 1)}
        case "charge":
            return {"charge": int(text if text[-1].isdigit() else f"{text[0]}{len(text)}")}
        case "ring":
            return {"ring": not text}
    return {group: text}


def _bond_tests(text: str) -> Iterator[Test]:
    for found in _primitives(_BOND_TEST, text):
        sign = "-" if found[2] in "/\\" else found[2]
        wanted: dict[str, object] = {ON_A_RING: True} if sign == ON_A_RING else {"bond": sign}
        yield Test({} if sign == "~" else wanted, len(found[1]) % 2 == 1)
