"""The input format for a Neo4j address, such as `bolt://localhost:7687`.

It checks the options, connects, and chooses what to read: the rows of a query (query.py), graphs
that oofsg exported (exported.py), or the database's own nodes (nodes.py).
"""

import sys
from collections.abc import Iterator
from dataclasses import replace

from oofsg.base.errors import InputError, UsageError
from oofsg.base.options import flag_of
from oofsg.readers.core.options import ReadOptions
from oofsg.readers.core.plugin import Format, Item, ReadState
from oofsg.readers.neo4j.exported import OWN_NODES, has_exported, read_exported
from oofsg.readers.neo4j.nodes import read_nodes
from oofsg.readers.neo4j.query import read_query
from oofsg.readers.neo4j.server import Address, Server, connect, is_address, load_driver

_MODES = ("graph_property", "components", "query", "exported_from")
_PROPERTIES = ("vertex_label", "edge_label", "class_column")

_DRIVER_BYTES = 40 << 20
_READING_BYTES = 52 << 20  # the sorting, and one batch with its long ids


def _read(uri: str, context: ReadState) -> Iterator[Item]:
    address, options = Address.parse(uri), context.options
    _check(options)
    context.place = str(address)
    context = _after_loading_driver(context)
    after_loss = "Nothing was added; run the command again."
    with connect(address, InputError, after_loss, context.limits.while_waiting) as server:
        if options.query is not None:
            yield from read_query(server, options.query, context)
        elif _means_exported(server, context):
            yield from read_exported(server, context)
        else:
            yield from read_nodes(server, context)


def _means_exported(server: Server, context: ReadState) -> bool:
    """With no option, graphs that were exported come before the database's own."""
    options = context.options
    if options.components or options.graph_property is not None:
        return False
    if options.exported_from is not None:
        return options.exported_from != OWN_NODES
    if options.vertex_label or options.edge_label or not has_exported(server):
        return False
    if list(server.rows("MATCH (n) WHERE NOT n:Oofsg RETURN 1 LIMIT 1")):
        context.note(
            "The graphs that `oofsg export --graphs` wrote were read, and not the database's own "
            f"nodes. For those, give --exported-from {OWN_NODES}."
        )
    return True


def _check(options: ReadOptions) -> None:
    given = options.given()
    modes = [flag_of(name) for name in _MODES if name in given]
    if len(modes) > 1:
        raise UsageError(f"{' and '.join(modes)} each say what makes a graph. Give only one.")
    for name in ("graph_property", "query", "exported_from", *_PROPERTIES):
        if name in given and not (isinstance(given[name], str) and given[name]):
            raise UsageError(f"{flag_of(name)} takes a text that is not empty.")
        if name in given and name in _PROPERTIES and options.exported_from not in (None, OWN_NODES):
            raise UsageError(
                f"Exported graphs bring their own labels and classes, so leave {flag_of(name)} out."
            )
    if options.class_column and modes in ([], ["--exported-from"]):
        raise UsageError(
            "With a Neo4j address, --class-column or --value-column needs --graph-property, "
            "--components or --query, which make many graphs."
        )


def _after_loading_driver(context: ReadState) -> ReadState:
    """The context with the memory that is left."""
    memory = context.limits.memory - (0 if "neo4j.exceptions" in sys.modules else _DRIVER_BYTES)
    if memory < _READING_BYTES:
        lacking = (_READING_BYTES - memory) // 10**6 + 4
        raise UsageError(f"Reading from Neo4j needs more memory. Raise --memory by {lacking}MB.")
    load_driver(memory)
    return replace(context, limits=replace(context.limits, memory=memory))


FORMAT = Format("Neo4j", is_address, _read, _MODES + _PROPERTIES)
