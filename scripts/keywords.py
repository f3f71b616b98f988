"""Writes the declared options into the signatures and dataclasses that take them.

Editors read source, so every keyword must be spelt out there. To have that done, put two comments
among a function's parameters or a dataclass's fields, and run `make reference`:

    # Generated keywords: Request ReadOptions threads memory -canonical
    # End of generated keywords.

A word is a dataclass of options, a member of `Group`, or one option. With a minus, it is left out.
So is an option that the function or class spells out itself, to give it another default or type.
Whatever stands between the comments is replaced. With --check, the stale files are only listed.
"""

import ast
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from oofsg.base.options import Group, Option, declared
from oofsg.readers.core.options import ReadOptions
from oofsg.spec.request import Request, Resources

PACKAGE = Path(__file__).parent.parent / "oofsg"
DECLARATIONS = Request, ReadOptions, Resources
OPTIONS = {name: option for each in DECLARATIONS for name, option in declared(each).items()}
SETS = {each.__name__: list(declared(each)) for each in DECLARATIONS} | {
    group.name: [name for name in OPTIONS if OPTIONS[name].group is group] for group in Group
}
BLOCK = re.compile(
    r"^(?P<start>(?P<indent> +)# Generated keywords: (?P<words>[^\n]*)\n)"
    r".*?(?P<end>^ +# End of generated keywords\.\n)",
    re.MULTILINE | re.DOTALL,
)


def regenerated(source: str) -> str:
    # The stand-in is valid both as a parameter, which must follow a `*`, and as a field.
    bare = BLOCK.sub(r"\g<start>\g<indent>_: int = 0,\n\g<end>", source)
    tree = ast.parse(bare)

    def filled(block: re.Match[str]) -> str:
        owner = _owner(tree, line=bare.count("\n", 0, block.start()) + 1)
        comma = "," if isinstance(owner, ast.FunctionDef) else ""
        lines = [
            f"{block['indent']}{_keyword(OPTIONS[name])}{comma}\n"
            for name in _named(block["words"].split())
            if name not in _spelt_out(owner)
        ]
        return "".join([block["start"], *lines, block["end"]])

    return BLOCK.sub(filled, bare)


def _named(words: list[str]) -> list[str]:
    def members(word: str) -> list[str]:
        if word not in SETS and word not in OPTIONS:
            raise SystemExit(f"{word!r} is no option, nor one of {', '.join(SETS)}.")
        return SETS.get(word, [word])

    wanted = {name for word in words if word[0] != "-" for name in members(word)}
    left_out = {name for word in words if word[0] == "-" for name in members(word[1:])}
    return [name for name in OPTIONS if name in wanted - left_out]


def _owner(tree: ast.Module, line: int) -> ast.FunctionDef | ast.ClassDef:
    """The function or class that starts last before this line."""
    definitions = (n for n in ast.walk(tree) if isinstance(n, ast.FunctionDef | ast.ClassDef))
    return max((each for each in definitions if each.lineno < line), key=lambda each: each.lineno)


def _spelt_out(owner: ast.FunctionDef | ast.ClassDef) -> set[str]:
    if isinstance(owner, ast.FunctionDef):
        return {each.arg for each in owner.args.args + owner.args.kwonlyargs}
    return {ast.unparse(each.target) for each in owner.body if isinstance(each, ast.AnnAssign)}


def _keyword(option: Option) -> str:
    default = f'"{option.default}"' if isinstance(option.default, str) else repr(option.default)
    return f"{option.name}: {option.accepts or ' | '.join(map(_type, option.types))} = {default}"


def _type(kind: Any) -> str:
    if kind is type(None):
        return "None"
    return kind.__name__ if isinstance(kind, type) else str(kind)


def stale_files() -> Iterator[tuple[Path, str]]:
    """Each file that differs from the declarations, with the text that it should have."""
    for path in sorted(PACKAGE.rglob("*.py")):
        source = path.read_text(encoding="utf-8")
        if BLOCK.search(source) and (current := regenerated(source)) != source:
            yield path, current


if __name__ == "__main__":
    for path, text in stale_files():
        print(path.relative_to(PACKAGE.parent))
        if "--check" not in sys.argv:
            path.write_text(text, encoding="utf-8")
