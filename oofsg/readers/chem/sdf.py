"""SDF files and single molfiles. They are only cut into records here; RDKit parses each."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from oofsg.base.errors import InputError
from oofsg.readers.chem import labelling
from oofsg.readers.chem.molecule import IN_SPACE, MAX_RECORD, Notation
from oofsg.readers.chem.molecule_batches import Record, read_records
from oofsg.readers.core.inputs import InputFile
from oofsg.readers.core.plugin import Format, Invalid, Item, ReadState

SUFFIXES = (".sdf", ".sd", ".mol")

_SEARCHED = 1000  # molecules, of which one must have a property that the user names
_COUNTS = re.compile(r"^[ \d]{6}[ \d]* [Vv][23]000[ \t]*$", re.MULTILINE)
_SAYS_3D = re.compile(r"^.{20}3[Dd]|(\b|\d)3D\b")
_END = re.compile(r"^M  END", re.MULTILINE)
_PROPERTY = re.compile(r"^>[^<\n]*<(.*)>.*\n((?:(?!>[^<\n]*<).*\S.*\n?)*)", re.MULTILINE)


def records_of(file: InputFile, context: ReadState) -> Iterator[Record | Invalid]:
    name = _Property(context.options.id_column, "--id-column", file.name)
    category = _Property(context.options.class_column, "--class-column", file.name)
    for index, (line, text) in enumerate(_split(file)):
        counts, end = _COUNTS.search(text), _END.search(text)
        # Counting back from the counts line copes with blank lines between records.
        start = counts.start() if counts else len("".join(text.splitlines(True)[:3]))
        above = text[:start].split("\n")[:-1]
        place = f"{file.name}:{line + max(len(above) - 3, 0)}"
        if not end:
            yield Invalid(place, 'the molecule that starts here has no "M  END" line')
        elif _END.search(text, end.end()) or end.start() < start:
            yield Invalid(place, 'two molecules start here with no "$$$$" line between them')
        else:
            title = name.value(text, end.end())
            if title is None:
                title = above[-3].strip() if len(above) >= 3 else ""
            is_3d = context.options.points and len(above) >= 2 and _SAYS_3D.search(above[-2])
            block = f"\n{IN_SPACE if is_3d else ''}\n\n{text[start : end.end()]}\n"
            title = title or file.graph_name(index)
            yield Record(place, block, title, category.value(text, end.end()), Notation.MOLFILE)
    name.check()
    category.check()


def _split(file: InputFile) -> Iterator[tuple[int, str]]:
    """Yield each record with the number of its first line."""
    lines: list[str] = []
    first, size = 1, 0
    for number, line in enumerate(file.lines(), 1):
        if "$$$$" not in line or line.strip() != "$$$$":
            lines.append(line)
            if (size := size + len(line) + 8) > MAX_RECORD:
                raise InputError(
                    f'{file.name}:{first}: no "$$$$" line ends this molecule within the limit '
                    f"of {MAX_RECORD >> 20} MiB"
                )
            continue
        if (text := "".join(lines)).strip():
            yield first, text
        lines, first, size = [], number + 1, 0
    if (text := "".join(lines)).strip():
        yield first, text


@dataclass
class _Property:
    """A data field that the user named. Some molecules may lack it, but not all."""

    name: str | None
    flag: str
    place: str
    misses: int = 0
    found: bool = False
    others: dict[str, None] = field(default_factory=dict)

    def value(self, text: str, start: int) -> str | None:
        if self.name is None:
            return None
        values = dict(_PROPERTY.findall(text, start))
        alike = (key for key in values if key.casefold() == str(self.name).casefold())
        if (key := self.name if self.name in values else next(alike, None)) is not None:
            self.found = True
            return " ".join(line.strip() for line in values[key].splitlines())
        self.misses += 1
        if len(self.others) < 30:
            self.others.update(dict.fromkeys(values))
        if self.misses == _SEARCHED:
            self.check()
        return ""

    def check(self) -> None:
        if self.misses and not self.found:
            others = ", ".join(f'"{key[:40]}"' for key in list(self.others)[:30]) or "none"
            raise InputError(
                f'{self.place}: there is no property "{self.name}" for {self.flag} in the first '
                f"{self.misses} molecule(s). Their properties are: {others}"
            )


def _recognises(file: InputFile) -> bool:
    return bool(_COUNTS.search(file.head, 0, 2000) or _END.search(file.head))


def _read(file: InputFile, context: ReadState) -> Iterator[Item]:
    return read_records(records_of(file, context), context)


FORMAT = Format("SDF", _recognises, _read, ("id_column", "class_column", *labelling.OPTIONS))
