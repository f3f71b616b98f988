"""Reads t/v/e text, the format of gSpan, and the dialects of ParSeMiS, SUBDUE and NEList.

A `t` line starts a graph, a `v` line gives a vertex and an `e` line an edge. The kernel cuts the
text into chunks of whole graphs, and parses them on several threads. A graph that is too large for
a chunk goes to an `Assembler`, which sorts it on disk.

A file with no `t` line is taken for SUBDUE's if it is one graph in a .g file, or if it has XP and
XN lines, which start graphs of the classes `positive` and `negative`. Its `e` and `d` lines are
directed unless it also has `u` lines. Any other file with no `t` line is taken for MoSS's NEList,
where a blank line ends a graph, a `g` line gives its name, and an `x` line its class.
"""

import re
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from oofsg._kernel import Dialect, TveCutter, TveParser, TveStyle, last_graph_start
from oofsg.base.graph import Batch, Traits, unpack
from oofsg.readers.core import assembly, batching
from oofsg.readers.core.assembly import Assembler, VertexRule
from oofsg.readers.core.inputs import InputFile
from oofsg.readers.core.limits import too_large
from oofsg.readers.core.plugin import Format, Invalid, Item, PendingBatch, ReadState
from oofsg.readers.graphs.tve_style import (
    EXAMPLE,
    FIELD_DOUBT,
    FLAGS,
    has_fifth_field,
    sign_of_a_cut,
    style_of,
)

_TITLE = re.compile(r"^[ \t]*t(?:[ \t#]|$)", FLAGS)
_GRAPH_START = re.compile(
    r"^[ \t]*t(?:[ \t]*#|(?:[ \t].*)?\n+[ \t]*v[ \t]|[ \t\d]*\n+[ \t]*[edu](?:[ \t]+\S+){2})", FLAGS
)
_FIRST_LINE = re.compile(r"^[ \t]*(?![#%@]|//)(\S.*)", FLAGS)
_VERTEX = re.compile(r"[vn][ \t]+\d+(?:[ \t]|$)", FLAGS)
_NE_LIST_ONLY = re.compile(r"^[ \t]*[gxn](?:[ \t]|$)", FLAGS)
_FIRST_VERTEX = re.compile(r"^[ \t]*v[ \t]+1\b", FLAGS)
_PARSEMIS_EDGES = "The edge lines look like those of ParSeMiS, which are directed, but were"
_OPTIONS = ("label_words",)
_TAIL = 1 << 12  # bytes; enough lines to show what the last one should look like
_LARGE_ROW_BYTES = 16  # of text; a graph is known to be large by its text, before it is parsed
_EXPANSION = 6  # bytes of memory that parsing takes for a byte of text, the text included


def batch_bytes() -> int:
    return batching.SHARD_ROWS * batching.BYTES_PER_ROW


def shares_a_batch(size: int) -> bool:
    """A small file does, with its neighbours."""
    return size < batch_bytes() // 16


def may_hold_a_large_graph(size: int) -> bool:
    return size > _LARGE_ROW_BYTES * assembly.LARGE_ROWS


def is_cut_at_titles(found: object, file: InputFile) -> bool:
    """Whether the file, in the format that was found for it, has a t line before each graph."""
    return found is PARSEMIS or (found is FORMAT and not (_is_subdue(file) or _is_ne_list(file)))


def _is_tve(file: InputFile) -> bool:
    first = _FIRST_LINE.search(file.head)
    if not first or first[1][0] in "<{[>":
        return False
    return bool(_GRAPH_START.match(file.head, first.start()) or _has_stray_start(file.head))


def _has_stray_start(head: str) -> bool:
    """A stray line above the graphs is better reported as that than as an unknown format."""
    return bool(re.search(r"^[ \t]*t(?:[ \t#].*)?\n\s{0,9}v[ \t]+\d", head[:2000], FLAGS))


def _is_ne_list(file: InputFile) -> bool:
    first = _FIRST_LINE.search(file.head)
    return bool(first and _VERTEX.match(first[1]) and not _TITLE.search(file.head))


def _is_subdue(file: InputFile) -> bool:
    first = _FIRST_LINE.search(file.head)
    if first and EXAMPLE.match(first[1]):
        return _FIRST_VERTEX.search(file.head) is not None
    if not _is_ne_list(file):
        return False
    if EXAMPLE.search(file.head):
        return True
    # One graph looks the same in both formats, and only the file's name tells them apart.
    single = len(_FIRST_VERTEX.findall(file.head)) == 1 and not _NE_LIST_ONLY.search(file.head)
    return single and file.suffix in (".g", ".subdue")


def _is_parsemis(file: InputFile) -> bool:
    # By content alone, `e 0 1 type 1` could as well have the label "type 1".
    return file.suffix == ".lg" and _is_tve(file) and has_fifth_field(file)


def _read_gspan(file: InputFile, context: ReadState) -> Iterator[Item]:
    if _is_subdue(file):
        return _read(Dialect.SUBDUE, file, context)
    if _is_ne_list(file):
        return _read(Dialect.NELIST, file, context)
    if has_fifth_field(file):
        context.doubt_direction(_PARSEMIS_EDGES)
    return _read(Dialect.GSPAN, file, context)


def _read_parsemis(file: InputFile, context: ReadState) -> Iterator[Item]:
    options = context.options
    context.doubt_direction(_PARSEMIS_EDGES)
    if not (options.format or options.label_words):
        context.note(
            "The number after each edge label was left out, as ParSeMiS does. --label-words all "
            "reads it as part of the label; --label-words first silences this."
        )
    return _read(Dialect.GSPAN if options.label_words else Dialect.PARSEMIS, file, context)


class _Chunk:
    """Whole graphs that make one batch."""

    def __init__(
        self, dialect: Dialect, style: TveStyle, name: str, line: int, context: ReadState
    ) -> None:
        self.name, self.line, self.context = name, line, context
        self.dialect, self.style = dialect, style
        self.parser = TveParser(dialect, line, context.position, style)
        self.may_doubt = context.options.label_words is None
        self.pieces: list[bytes] = []
        self.size = 0
        self.large: Assembler | None = None  # takes the last graph, once that has proved large

    def add(self, text: bytes) -> Iterator[Item]:
        self.pieces.append(text)
        self.size += len(text)
        if not self.large and may_hold_a_large_graph(self.size):
            yield from self.split_off_large()
        if self.large:
            for piece in self.pieces:
                self.parser.feed([piece])
                yield from self.large.pauses()
            self.pieces.clear()
            if self.parser.memory > self.context.limits.memory:
                raise too_large(f"{self.name}:{self.line}", "a graph that has no t line")

    def split_off_large(self) -> Iterator[Item]:
        """If the last graph is large, the graphs before it make a batch of their own."""
        text, context = b"".join(self.pieces), self.context
        start, graphs, lines = last_graph_start(self.dialect, text)
        if not may_hold_a_large_graph(len(text) - start):
            return
        if graphs:
            before = _Chunk(self.dialect, self.style, self.name, self.line, context)
            before.pieces.append(text[:start])
            yield before.job(graphs, context)
        self.pieces = [text[start:]]
        self.large = Assembler(context, VertexRule.DECLARED)
        self.parser = TveParser(self.dialect, self.line + lines, context.position, self.style)
        self.parser.divert(self.large.fragments)

    def ended(self, graphs: int) -> Iterable[Item]:
        return self.items(self.context) if self.large else [self.job(graphs, self.context)]

    def feed(self) -> None:
        self.parser.feed(self.pieces)
        self.pieces.clear()

    def batch(self) -> Batch:
        self.feed()
        shard, graphs, directed, faults = self.parser.finish()
        notes = tuple((text, 0) for text in self.doubts())
        del self.parser  # its columns, which would be held as long as the job is
        skipped = tuple(f"{self.name}:{line}: {cause}" for line, cause in faults)
        return Batch(shard, graphs, Traits(directed), skipped, notes)

    def doubts(self) -> list[str]:
        return [FIELD_DOUBT] if self.may_doubt and self.parser.doubts_a_label else []

    def job(self, graphs: int, context: ReadState) -> PendingBatch:
        memory = self.parser.memory + _EXPANSION * sum(map(len, self.pieces))
        return PendingBatch(graphs, memory, partial(context.shared(threads).submit, self.batch))

    def items(self, context: ReadState) -> Iterator[Item]:
        self.feed()
        shard, _, directed, faults = self.parser.finish()
        for text in self.doubts():
            context.note(text)
        yield from (Invalid(f"{self.name}:{line}", cause) for line, cause in faults)
        graphs = unpack(shard)
        if self.large and not self.parser.diverted_is_broken:
            title = next(graphs)
            yield from self.large.finish(title.name, title.graph_class, Traits(directed))
        yield Traits(directed)
        yield from graphs


def threads(context: ReadState) -> ThreadPoolExecutor:
    pool = ThreadPoolExecutor(context.limits.threads, "oofsg-read")
    context.cleanup.callback(pool.shutdown, cancel_futures=True)
    return pool


def _read(dialect: Dialect, file: InputFile, context: ReadState) -> Iterator[Item]:
    cutter = TveCutter(dialect, batch_bytes())
    new_chunk = partial(_Chunk, dialect, style_of(dialect, file, context), file.name)
    chunk, tail = new_chunk(file.first_line, context), b""
    for text in file.line_blocks():
        start, tail = 0, (tail + text[-_TAIL:])[-_TAIL:]
        for end, graphs, lines in cutter.scan(text):
            yield from chunk.add(text[start:end])
            yield from chunk.ended(graphs)
            chunk, start = new_chunk(chunk.line + lines, context), end
        yield from chunk.add(text[start:])
    if file.is_read_to_its_end:
        _doubt_the_end(file, tail, context)
    if chunk.line == 1 and shares_a_batch(chunk.size):
        yield from chunk.items(context)
    else:
        yield from chunk.ended(cutter.graphs)


def _doubt_the_end(file: InputFile, tail: bytes, context: ReadState) -> None:
    text = (tail.partition(b"\n")[2] if len(tail) == _TAIL else tail).decode()
    if sign := sign_of_a_cut(text, ends_mid_line=file.ends_mid_line):
        line = file.last_line + 1 - text.count("\n", len(text.rstrip()))
        context.note(f"{file.name}:{line}: {sign}. Check that the file is not cut short.")


FORMAT = Format("t/v/e text", _is_tve, _read_gspan, _OPTIONS)
PARSEMIS = Format("t/v/e text", _is_parsemis, _read_parsemis, _OPTIONS)
SUBDUE = Format("SUBDUE's text", _is_subdue, partial(_read, Dialect.SUBDUE), _OPTIONS)
NELIST = Format("NEList text", _is_ne_list, partial(_read, Dialect.NELIST), _OPTIONS)
