"""N-Triples, Turtle and RDF/XML, streamed through pyoxigraph. `rdf:type` labels the vertices.

Ids and labels are whole IRIs, and relative ones are resolved against `file:///`. A blank node is
`_:name`, or if it has no name `[1]`, `[2]` and so on. The subject of a literal is still a vertex.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache, partial
from typing import Any

from oofsg.base.errors import InputError, need
from oofsg.readers.core.assembly import Assembler, VertexRule
from oofsg.readers.core.inputs import InputFile
from oofsg.readers.core.plugin import Format, Item, ReadState, printable
from oofsg.readers.core.scratch_database import scratch_database
from oofsg.readers.core.streams import as_file
from oofsg.readers.core.xml_roots import root_of
from oofsg.readers.networks.rdf_checks import CheckedXml, checked_turtle
from oofsg.readers.networks.triples import TRAITS, note_if_one_of_many

_TYPE = "http://www.w3.org/1999/02/22-rdf-syntax-ns#type"
_BASE = "file:///"  # for relative IRIs; the file's own path would make its ids depend on its place
_COMMENTS = r"(?:\s*+#.*+)*+\s*+"
_RESOURCE = r"(?:<[^<>\s]*+>|_:\S++)"
_OBJECT = r"(?:<[^<>\s]*+>\s*+[.;,]|_:|[\"\[])"  # three tags of XML have no such end
_STATEMENT = re.compile(rf"{_COMMENTS}{_RESOURCE}\s*+(?:<[^<>\s]*+>|a\s)\s*+{_OBJECT}")
_DIRECTIVE = re.compile(rf"{_COMMENTS}@?(?:prefix\s++[^\s:]*+:|base)\s*+<", re.IGNORECASE)
_MADE_UP = re.compile(r"[0-9a-f]{20,32}")  # as the parser names a blank node: 128 random bits
_BLANK_NODES = "CREATE TABLE blank (number INTEGER PRIMARY KEY, name TEXT UNIQUE);"
_UNTYPED = "vertices have no rdf:type and are labelled 0"
_LITERALS = "triple(s) whose object is a literal or a quoted triple were left out"


@contextmanager
def _blank_node_ids(syntax: str, context: ReadState) -> Iterator[Callable[[str], str]]:
    """Turtle's [] gets a random name from the parser, and an import must be repeatable."""
    if syntax == "N_TRIPLES":
        yield "_:{}".format
        return
    with scratch_database(context.limits.scratch, _BLANK_NODES, context.place) as database:

        @lru_cache(1024)
        def id_of(name: str) -> str:
            if not _MADE_UP.fullmatch(name):
                return f"_:{name}"
            known = database.execute("SELECT number FROM blank WHERE name = ?", (name,)).fetchone()
            add = "INSERT INTO blank VALUES (NULL, ?)"
            return f"[{known[0] if known else database.execute(add, (name,)).lastrowid}]"

        yield id_of


def _read(syntax: str, file: InputFile, context: ReadState) -> Iterator[Item]:
    rdf = need("pyoxigraph", "rdf", "Reading RDF")
    note_if_one_of_many(file, context)
    graph = Assembler(
        context,
        VertexRule.MERGED,
        lambda number: f"{file.name}, triple {number}",
        unlabelled=_UNTYPED,
    )
    resources, literals = (rdf.NamedNode, rdf.BlankNode), 0
    with _blank_node_ids(syntax, context) as blank:

        def id_of(node: Any) -> str:
            return str(node.value) if type(node) is rdf.NamedNode else blank(node.value)

        for number, triple in enumerate(triples_in(rdf, syntax, file, context), 1):
            subject, value = id_of(triple.subject), triple.object
            if not isinstance(value, resources):
                literals += 1
                graph.add_vertex(subject, "", number)
            elif (predicate := triple.predicate.value) == _TYPE:
                graph.add_vertex(subject, id_of(value), number)
            else:
                graph.add_edge(subject, id_of(value), predicate, number)
            yield from graph.pauses()
    if literals:
        context.note(_LITERALS, literals)
    if graph.fragments.edges or graph.fragments.vertices or graph.broken:
        yield from graph.finish(file.graph_name(0), None, TRAITS)


def triples_in(rdf: Any, syntax: str, file: InputFile, context: ReadState) -> Iterator[Any]:
    text = (
        CheckedXml(file, context).parsed_blocks() if syntax == "RDF_XML" else checked_turtle(file)
    )
    try:
        # Lenient about IRIs only: published dumps have many that are not quite valid.
        form = getattr(rdf.RdfFormat, syntax)
        yield from rdf.parse(as_file(text), form, base_iri=_BASE, lenient=True)
    except SyntaxError as error:
        cause = printable(re.sub(r"^Parser error [^:]*: ", "", error.msg)[:200])
        place = f"{file.name}:{error.lineno}" if error.lineno else file.name
        raise InputError(f"{place}: not valid RDF: {cause}") from None
    except (OSError, MemoryError) as error:
        raise InputError(f"{file.name}: cannot be read as RDF: {error}") from None


def _is_n_triples(file: InputFile) -> bool:
    return file.suffix in (".nt", ".ntriples") and not _DIRECTIVE.match(file.head)


def _is_turtle(file: InputFile) -> bool:
    """N-Triples is Turtle too, so this takes what only its content shows."""
    return file.suffix == ".ttl" or bool(_DIRECTIVE.match(file.head) or _STATEMENT.match(file.head))


N_TRIPLES: Format[InputFile] = Format("N-Triples", _is_n_triples, partial(_read, "N_TRIPLES"))
RDF_XML: Format[InputFile] = Format(
    "RDF/XML", lambda file: root_of(file) == "RDF", partial(_read, "RDF_XML")
)
TURTLE: Format[InputFile] = Format("Turtle", _is_turtle, partial(_read, "TURTLE"))


def syntax_of(file: InputFile) -> str | None:
    """What `triples_in` takes, if the file is RDF."""
    formats = {"N_TRIPLES": N_TRIPLES, "RDF_XML": RDF_XML, "TURTLE": TURTLE}
    return next((syntax for syntax, each in formats.items() if each.recognises(file)), None)
