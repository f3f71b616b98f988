"""Guesses the conventions of a t/v/e file from its start, and from its end whether it is cut short.

The conventions, or style, say whether edges are directed, which words of a line are the label, and
whether the `t` lines hold counts. They are decided from `InputFile.head` alone, so that every part
of the file is read alike, also when workers read the parts separately.
"""

import re
from collections import Counter
from dataclasses import field

from oofsg._kernel import Dialect, TveStyle, Words
from oofsg.base.quick_dataclass import dataclass
from oofsg.readers.core.inputs import HEAD, InputFile
from oofsg.readers.core.plugin import ReadState, quoted

FLAGS = re.IGNORECASE | re.MULTILINE
EXAMPLE = re.compile(r"^[ \t]*(?:XP|XN|PS)[ \t]*(?:%.*)?$", re.MULTILINE)
_DECLARING = re.compile(r"\n[ \t]*+([udaUDA])[ \t]")
_PLAIN_EDGE = re.compile(r"^[ \t]*e[ \t]", FLAGS)
# Most files have no such line, and need no closer look.
_UNUSUAL = re.compile(
    r"\n[ \t]*+(?:[vnVN](?:[ \t]++\S++){3}|[eudaEUDA](?:[ \t]++\S++){4}"
    r"|[tT][ \t#]++\S++[ \t]++[^\s*])"
)
_COMMENTED = re.compile(r"\S+(?P<gap>[ \t]+)(?:%|#|//)")
_MARK = re.compile(r"(?:^|\s)(?:%|#|//)")
_IDS = dict.fromkeys("vn", 1) | dict.fromkeys("euda", 2)  # how many follow each keyword

FIELD_DOUBT = (
    "Some labels have further words, such as a number or a comment, which were read as part of "
    "the label. --label-words first leaves them out; --label-words all silences this."
)


@dataclass
class _Sampled:
    """The lines of one graph, each as its ids and then the rest."""

    title: list[str]
    vertices: list[list[str]] = field(default_factory=list)
    edges: list[list[str]] = field(default_factory=list)


def _graphs(text: str) -> list[_Sampled]:
    graphs = [_Sampled([])]
    for line in text.split("\n"):
        keyword = line.split(None, 1)[0].lower() if line.strip() else ""
        if keyword == "t" or keyword.startswith("t#"):
            graphs.append(_Sampled(line.strip()[1:].lstrip(" \t#").split()))
        elif ids := _IDS.get(keyword):
            parts = [*line.strip().split(None, ids + 1)[1:], "", "", ""][: ids + 1]
            (graphs[-1].vertices if ids == 1 else graphs[-1].edges).append(parts)
    return graphs if graphs[0].vertices or len(graphs) == 1 else graphs[1:]


def _whole_lines(file: InputFile) -> str:
    return "\n" + (file.head if len(file.magic) < HEAD else file.head.rpartition("\n")[0])


def has_fifth_field(file: InputFile) -> bool:
    """Whether all edge lines seen so far have the same number after a one-word label."""
    if not _UNUSUAL.search(head := _whole_lines(file)):
        return False
    ends = {tuple(edge[2].split()[1:]) for graph in _graphs(head) for edge in graph.edges}
    return len(ends) == 1 and len(end := ends.pop()) == 1 and end[0].isdecimal()


def style_of(dialect: Dialect, file: InputFile, context: ReadState) -> TveStyle:
    style, head = TveStyle(), _whole_lines(file)
    _find_direction(style, dialect, head, context)
    if dialect is Dialect.SUBDUE:
        style.examples = EXAMPLE.search(head) is not None
        style.vertex_words = style.edge_words = Words.BEFORE_COMMENT
    elif _UNUSUAL.search(head):
        graphs = _graphs(head)
        _find_fields(style, dialect, graphs, context)
        is_named = style.counts or context.options.class_from == "header"
        if not is_named and len(file.magic) < HEAD and _may_fall_short(graphs):
            context.note(
                "The t line has two numbers, which were read as the graph's name. If they count "
                "its vertices and edges, the file is cut short."
            )
    if context.options.label_words == "first":
        style.vertex_words = style.edge_words = Words.FIRST
    elif context.options.label_words == "all":
        style.vertex_words = style.edge_words = Words.ALL
    return style


def _find_direction(style: TveStyle, dialect: Dialect, head: str, context: ReadState) -> None:
    found = _DECLARING.findall(head)
    stated = {letter not in "uU" for letter in found}
    if dialect is Dialect.NELIST:
        if True in stated:
            context.doubt_direction("The d and a lines of a file with no t line were")
        return
    style.may_mix = context.direction_chosen
    if dialect is Dialect.SUBDUE and _PLAIN_EDGE.search(head):
        stated.add(True)
    if dialect is Dialect.SUBDUE and len(stated) > 1:
        style.may_mix, style.directed = True, False
        context.doubt_direction("The file mixes u lines with directed edges, and all were")
    elif stated:
        style.directed = found[0] not in "uU" if found else True


def _find_fields(
    style: TveStyle, dialect: Dialect, graphs: list[_Sampled], context: ReadState
) -> None:
    options = context.options
    vertices = [vertex[-1] for graph in graphs for vertex in graph.vertices]
    edges = [edge[-1] for graph in graphs for edge in graph.edges]
    numbered = bool(vertices) and all(re.fullmatch(r"\S+\s+\d+", rest) for rest in vertices)
    if dialect is not Dialect.NELIST and options.class_from != "header":
        style.counts = _titles_count(graphs, numbered)
    if (
        not style.counts
        and _titles_hold_classes(graphs)
        and not (options.class_from or options.classes)
    ):
        context.note(
            "The t lines have a second word, which was read as part of the name. "
            "--class-from header reads it as the class."
        )
    if options.label_words:
        return
    if numbered and (style.counts or _end_in_degrees(graphs)):
        style.vertex_words = Words.BEFORE_NUMBER
    elif _are_commented(vertices, edges):
        style.vertex_words = style.edge_words = Words.BEFORE_COMMENT
        context.note("Comments after labels were left out. --label-words all keeps them.")
    elif _have_a_column(vertices) or (dialect is not Dialect.PARSEMIS and _have_a_column(edges)):
        context.note(FIELD_DOUBT)


def _titles_count(graphs: list[_Sampled], numbered: bool) -> bool:
    """Whether each `t` line gives the numbers of vertices and edges. The last graph may go on."""
    exact = []
    for graph in graphs:
        if len(graph.title) != 2 or not all(w.isdecimal() and len(w) < 40 for w in graph.title):
            return False
        vertices, edges = map(int, graph.title)
        exact.append(vertices == len(graph.vertices) and len(graph.edges) in (edges, 2 * edges))
    if exact[0] and graphs[0].edges:
        return 2 * sum(exact) >= len(exact)
    return len(graphs) == 1 and numbered and vertices >= len(graphs[0].vertices) and edges > 0


def _may_fall_short(graphs: list[_Sampled]) -> bool:
    """Whether a single graph has fewer vertices and edges than its title's two numbers."""
    graph = graphs[0]
    if len(graphs) > 1 or len(graph.title) != 2:
        return False
    if not all(word.isdecimal() and len(word) < 40 for word in graph.title):
        return False
    vertices, edges = map(int, graph.title)
    return vertices >= len(graph.vertices) > 0 and edges > len(graph.edges)


def _titles_hold_classes(graphs: list[_Sampled]) -> bool:
    if any(len(graph.title) != 2 for graph in graphs):
        return False
    names, seconds = ({graph.title[index] for graph in graphs} for index in (0, 1))
    return len(names) == len(graphs) and 1 < len(seconds) <= (len(graphs) + 1) // 2


def _end_in_degrees(graphs: list[_Sampled]) -> bool:
    """The last graph is judged only if it is alone, as it may go on."""
    judged = graphs[:-1] or graphs
    for graph in judged:
        degrees = Counter(end for edge in graph.edges for end in edge[:2])
        if any(rest.split()[1] != str(degrees[vertex]) for vertex, rest in graph.vertices):
            return False
    # A constant, as in `type 1`, can equal the degrees by chance.
    return len({rest.split()[1] for graph in judged for _, rest in graph.vertices}) > 1


def _are_commented(vertices: list[str], edges: list[str]) -> bool:
    """`a % b` may be a label, so a comment is evident only if it is set off or on every line."""
    marked = [_COMMENTED.match(rest) for rest in vertices + edges if _MARK.search(rest, 1)]
    if not marked or not all(marked):
        return False
    everywhere = (
        len(rests) > 2 and all(map(_COMMENTED.match, rests)) for rests in (vertices, edges)
    )
    return any(everywhere) or all(match and match["gap"] != " " for match in marked)


def _have_a_column(rests: list[str]) -> bool:
    """Whether every line has as many words, and the first ones repeat more than the whole."""
    words = [rest.split() for rest in rests]
    widths = set(map(len, words))
    if len(widths) != 1 or widths.pop() < 2:
        return False
    return len({each[0] for each in words}) < len(set(rests))


def sign_of_a_cut(tail: str, *, ends_mid_line: bool) -> str | None:
    """Why the file that ends in these whole lines seems to be cut short, if it does."""
    lines = tail.rstrip().split("\n")
    last = lines[-1].split()
    if not ends_mid_line and len(last) != 1 + _IDS.get("".join(last[:1]).lower(), -2):
        return None  # the usual case, which spares a folder of small files the rest
    graphs = _graphs(tail)
    if not last or not (ids := _IDS.get(last[0].lower())):
        bare = ends_mid_line and len(graphs) > 1 and last and last[0].lower() == "t"
        return "the last graph has only its t line" if bare and last[-1] != "-1" else None
    *others, label = [
        each[-1] for graph in graphs for each in (graph.vertices if ids == 1 else graph.edges)
    ] or [""]
    if not label and others and all(others):
        return "the last line has no label, unlike those before it, and was labelled 0"
    if (
        ends_mid_line
        and label not in others
        and any(each.startswith(label) for each in others if label)
    ):
        return f"the last label, {quoted(label)}, is only the start of another"
    earlier = graphs[1:-1] or graphs[:-1]
    if ends_mid_line and not graphs[-1].edges and earlier and all(each.edges for each in earlier):
        return "the last graph has no edges, unlike those before it"
    return None
