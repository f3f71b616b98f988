"""PENMAN, the notation of Abstract Meaning Representation, through the library `penman`.

A variable is a vertex, labelled by its concept, and each constant is a leaf of its own. Roles label
the edges. An inverted role such as `:ARG0-of` gives the edge `ARG0` the other way, except for those
that AMR itself ends in `-of`. Alignments are left out, and `# ::id` names a graph.
"""

import logging
import re
from collections.abc import Iterator
from typing import Any

from oofsg.base.errors import InputError, need
from oofsg.base.graph import MISSING_LABEL, Graph, Traits
from oofsg.readers.core.inputs import InputFile
from oofsg.readers.core.limits import MAX_NESTING, nested_too_deeply, too_large
from oofsg.readers.core.plugin import Format, Invalid, Item, ReadState, quoted

# Categories such as (S/NP word) in a treebank have a slash too, but neither spaces nor a variable.
_START = re.compile(
    r"(?:\s*+#.*+)*+\s*+\(\s*+(?:[^\s()/]++\s++/\s*+[^\s()]|[a-z]{1,2}\d*+/\s*+[^\s()]++\s*+[:)])"
)
_BRACKET = re.compile(r'"(?:[^"\\]|\\.)*+"|[()]')
_METADATUM = re.compile(r"::(\S+)[ \t]*(.*?)\s*(?=\s::|$)")
_EXPANSION = 100  # bytes of memory for a letter, as the library's tokens, tree and triples


def _texts(file: InputFile, context: ReadState) -> Iterator[tuple[int, dict[str, str], str]]:
    """The first line, the metadata and the text of each graph."""
    metadata: dict[str, str] = {}
    parts: list[str] = []
    first = depth = size = 0
    for number, line in enumerate(file.lines(), 1):
        if line.lstrip().startswith("#"):
            found = _METADATUM.findall(line)
            metadata |= {k: v for k, v in found if k in ("id", context.options.class_column)}
            continue
        if (size := size + len(line)) * _EXPANSION > context.limits.memory:
            raise too_large(f"{file.name}:{first if depth else number}")
        start = 0
        for bracket in _BRACKET.finditer(line):
            if not depth:
                if bracket[0] != "(" or line[start : bracket.start()].strip():
                    break
                first = number
            depth += (bracket[0] == "(") - (bracket[0] == ")")
            if depth > MAX_NESTING:
                raise nested_too_deeply(f"{file.name}:{number}")
            if not depth:
                yield first, metadata, "".join([*parts, line[start : bracket.end()]])
                metadata, parts, start = {}, [], bracket.end()
        if depth:
            parts.append(line[start:])
        elif stray := line[start:].strip():
            raise InputError(
                f"{file.name}:{number}: {quoted(stray)} is outside any graph of PENMAN. "
                "Check the brackets before it, or start a comment with #."
            )
        else:
            size = 0
    if depth:
        raise InputError(
            f"{file.name}:{first}: the graph that starts here lacks {depth} closing bracket(s), "
            "or the file is cut short."
        )


def _graph(triples: list[Any], name: str, graph_class: str | None, place: str) -> Graph | Invalid:
    concepts: dict[str, str] = {}
    for variable, role, concept in triples:
        if variable is None:
            return Invalid(place, "a pair of brackets is empty")
        if role == ":instance":
            label = _unquoted(concept or MISSING_LABEL)
            if concepts.setdefault(variable, label) != label:
                return Invalid(place, f"the variable {quoted(variable)} has two concepts")
    ids, labels, edges = list(concepts), list(concepts.values()), []
    positions = {variable: position for position, variable in enumerate(ids)}
    for source, role, target in triples:
        if role == ":instance":
            continue
        if target is None or source not in positions:
            return Invalid(place, f"the role {quoted(role)} leads nowhere")
        if target not in positions:
            ids.append(f"{source}/{len(ids)}")  # no variable has a slash
            labels.append(_unquoted(target))
        end = positions.get(target, len(ids) - 1)
        edges.append((positions[source], end, role[1:] or MISSING_LABEL))
    return Graph(name, ids, labels, edges, graph_class)


def _unquoted(constant: str) -> str:
    return re.sub(r'\\(["\\])', r"\1", constant[1:-1]) if constant[0] == '"' else constant


def _read(file: InputFile, context: ReadState) -> Iterator[Item]:
    penman = need("penman", "amr", "Reading PENMAN")
    model = need("penman.models.amr", "amr", "Reading PENMAN").model
    if not (logger := logging.getLogger("penman")).handlers:
        logger.addHandler(logging.NullHandler())  # We word the faults that it would print.
    wanted = context.options.class_column
    yield Traits(directed=True)
    for index, (line, metadata, text) in enumerate(_texts(file, context)):
        context.place = place = f"{file.name}:{line}"
        if wanted and wanted not in metadata:
            yield Invalid(place, f'no comment "# ::{wanted} ..." gives a class')
            continue
        try:
            triples = penman.decode(text, model=model).triples
        except penman.PenmanError as error:
            cause = getattr(error, "message", None) or error
            yield Invalid(place, f"the graph that starts here is not valid PENMAN: {cause}")
            continue
        name = metadata.get("id") or file.graph_name(index)
        yield _graph(triples, name, metadata[wanted] if wanted else None, place)


def _recognises(file: InputFile) -> bool:
    marked = file.suffix in (".amr", ".penman") or file.head.startswith("# AMR release")
    return marked or _START.match(file.head) is not None


FORMAT = Format("PENMAN", _recognises, _read, ("class_column",), slowness=8)
