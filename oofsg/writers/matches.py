"""Writes where patterns occur, for `oofsg match`.

The output is a table in CSV or JSON Lines, a sparse matrix in npz or Matrix Market format, or for
geometric patterns a PDB file of their superposed occurrences.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, BinaryIO

from oofsg.base.atomic import Target, check_output
from oofsg.base.compressed import compressed_output, extensions
from oofsg.base.errors import UsageError
from oofsg.writers import matrices, superposed
from oofsg.writers.common import IDS_AT_A_TIME, chunks, to_json
from oofsg.writers.csv import cell
from oofsg.writers.jsonl import encoded

if TYPE_CHECKING:
    from oofsg.matching.matches import Matches

FORMATS = {
    "csv": (".csv", ".txt", ""),
    "jsonl": (".jsonl", ".ndjson", ".json"),
    "npz": (".npz",),
    "mtx": (".mtx",),
    "pdb": (".pdb",),
}
_MATRICES = {"npz": matrices.write_npz, "mtx": matrices.write_mtx}


def rows_wanted(
    *, embeddings: bool, limit: int | None, images: bool, orbits: bool = False
) -> str | None:
    """What a table is to have a row for, if the user says."""
    if orbits and (images or embeddings or limit):
        raise UsageError(
            "--orbits counts, and --images, --embeddings and --limit list. Choose one."
        )
    if orbits:
        return "orbits"
    if images and (embeddings or limit):
        raise UsageError(
            "--images lists vertices, and --embeddings and --limit list embeddings. Choose one."
        )
    return "images" if images else "embeddings" if embeddings or limit else None


def checked_format(target: Target, to: str | None, rows: str | None) -> str:
    """The format to write in. Fails before the work if it could not be written."""
    if to is None:
        extension, _ = extensions(target)
        to = next((name for name, known in FORMATS.items() if extension in known), extension)
    if to not in FORMATS:
        raise UsageError(f"Matches cannot be written as {to}. --to takes {', '.join(FORMATS)}.")
    if rows not in (None, "orbits") and to in _MATRICES:
        raise UsageError(f"A matrix has no room for --{rows}. Write csv or jsonl.")
    if rows in ("images", "orbits") and to == "pdb":
        raise UsageError(f"A PDB file holds whole occurrences, so leave out --{rows}.")
    check_output(target)
    return to


def write_matches(
    matches: Matches, target: Target, to: str, rows: str | None, *, limit: int | None, counts: bool
) -> None:
    if rows == "orbits":
        _write_orbits(matches, target, to)
        return
    rows = rows or matches.usual_rows
    with compressed_output(target) as stream:
        if to in _MATRICES:
            _MATRICES[to](matches, stream, counts)
        elif to == "pdb":
            superposed.write(matches, stream, limit)
        elif to == "csv":
            _write_csv(matches, stream, rows, limit)
        else:
            _write_jsonl(matches, stream, rows, limit)


def _write_orbits(matches: Matches, target: Target, to: str) -> None:
    from oofsg.writers import orbits

    table = matches.orbits()
    writers = {"jsonl": orbits.write_jsonl, "npz": orbits.write_npz, "mtx": orbits.write_mtx}
    with compressed_output(target) as stream:
        if to == "csv":
            orbits.write_csv(table, stream, _name_cell)
        else:
            writers[to](table, stream)
    matches.found = table.found


def _write_csv(matches: Matches, stream: BinaryIO, rows: str, limit: int | None) -> None:
    if rows == "embeddings":
        found = matches.embeddings(limit)
        stream.write(b"pattern,graph,vertices\n")
        lines = (f"{at},{_name_cell(name)},{cell('texts', ids)}\n" for at, (name, ids) in found)
        stream.writelines("".join(some).encode() for some in chunks(lines, IDS_AT_A_TIME // 8))
    elif rows == "images":
        images = matches.images()
        stream.write(b"pattern,graph,position,vertex\n")
        lines = (
            f"{number},{_name_cell(graph)},{position},{_name_cell(vertex)}\n"
            for number, (position, graph, vertex) in images
        )
        stream.writelines("".join(some).encode() for some in chunks(lines, IDS_AT_A_TIME // 8))
    else:
        stream.write(b"pattern,graph,occurrences\n")
        for number, pairs in _occurrences(matches, _name_cell):
            stream.write(
                "".join([f'{number},"{name}",{count}\n' for name, count in pairs]).encode()
            )


def _name_cell(name: str) -> str:
    """Unlike a label, a graph's id starts its cell, where it could be a formula."""
    return cell("text", "'" * name.lstrip().startswith(tuple("=+-@")) + name)


def _write_jsonl(matches: Matches, stream: BinaryIO, rows: str, limit: int | None) -> None:
    if rows == "occurrences":
        for number, pairs in _occurrences(matches, to_json):
            start = f'{{"pattern":{number},"graph":"'
            lines = [f'{start}{name}","occurrences":{count}}}\n' for name, count in pairs]
            stream.write(encoded("".join(lines)))
        return
    objects: Iterator[dict[str, object]]
    if rows == "embeddings":
        objects = (
            {"pattern": number, "graph": name, "vertices": vertices}
            for number, (name, vertices) in matches.embeddings(limit)
        )
    else:
        objects = (
            {"pattern": number, "graph": graph, "position": position, "vertex": vertex}
            for number, (position, graph, vertex) in matches.images()
        )
    for some in chunks(objects, IDS_AT_A_TIME // 8):
        stream.write(encoded("".join([to_json(each) + "\n" for each in some])))


def _occurrences(
    matches: Matches, quote: Callable[[str], str]
) -> Iterator[tuple[int, Iterator[tuple[str, int]]]]:
    """Names as they stand between quotes. Few need escapes, so many are tested at once."""
    for number, names, counts in matches.occurrences():
        for first in range(0, len(names), IDS_AT_A_TIME):
            some = names[first : first + IDS_AT_A_TIME]
            if not "".join(some).isalnum():
                some = [quote(name)[1:-1] for name in some]
            yield number, zip(some, counts[first : first + IDS_AT_A_TIME], strict=True)
