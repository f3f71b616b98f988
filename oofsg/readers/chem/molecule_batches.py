"""Parses the texts of molecules into batches of graphs, in worker processes if that is faster.

Where a batch ends depends on the lengths of the texts and not on the parsed molecules. So a resumed
import can skip the batches that it has without parsing them.
"""

import re
import threading
from collections import Counter
from collections.abc import Iterable, Iterator
from concurrent.futures import Future
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import NamedTuple

from oofsg.base.errands import Errand
from oofsg.base.errors import Error, InputError
from oofsg.base.graph import Batch, Graph, Traits
from oofsg.readers.chem.labelling import Labelling
from oofsg.readers.chem.molecule import INCHI, Mol, Notation, mol_of_text
from oofsg.readers.chem.short_cut import ShortCut
from oofsg.readers.core import batching
from oofsg.readers.core.limits import MAX_LABEL
from oofsg.readers.core.plugin import Invalid, Item, PendingBatch, ReadState

MOLECULES = Traits(molecules=True)
AS_WRITTEN = "molecule(s) fail RDKit's valence or aromaticity check and are kept as written"
NO_CLASS = "molecule(s) have no value for --class-column, and so no class"

_NOT_TEXT = re.compile("[\0\ud800-\udfff]")
_WORKER_MEMORY = 70 << 20  # Python, RDKit and one batch
_OWN_MEMORY = 55 << 20  # RDKit in this process too, for small inputs, and the waiting texts
# Sending a molecule to a worker costs as much as the short cut does, and RDKit thirty times that.
# So workers pay once RDKit is called, for a molecule or a part, for this share of the molecules.
_SHARE_WORTH_WORKERS = 0.1
_COMMON_PARTS = 3000  # which every library has, and each worker would have to ask about again


class Record(NamedTuple):
    """A molecule that is not yet parsed."""

    place: str
    text: str
    name: str
    graph_class: str | None
    notation: Notation = Notation.LINE


@dataclass(frozen=True)
class _Task:
    records: list[Record | Invalid]
    position: int  # of the first in the whole input
    labelling: Labelling


def read_records(records: Iterable[Record | Invalid], context: ReadState) -> Iterator[Item]:
    """Yield the items for the molecules of one input."""
    if context.options.points:
        from oofsg.readers.chem.conformers import points_of_records

        yield from points_of_records(records, partial(parsed, notes=context.notes), context)
        return
    labelling = Labelling.of(context.options)
    yield MOLECULES
    waiting: list[Record | Invalid] = []
    rows, whole = 0, True
    for record in records:
        if rows >= batching.SHARD_ROWS // 2 and waiting:  # about a second's work for RDKit
            yield _job(waiting, rows, context, last=False)
            waiting, rows, whole = [], 0, False
        waiting.append(record)
        rows += _rows_expected(record)
    if whole and rows < batching.SHARD_ROWS // 8:  # small inputs share batches
        yield from (_parse(record, labelling, context.notes) for record in waiting)
    else:
        yield _job(waiting, rows, context, last=True)


def _rows_expected(record: Record | Invalid) -> int:
    if isinstance(record, Invalid):
        return 1 + len(record.cause)
    texts = len(record.name) + len(record.graph_class or "")
    if record.notation:  # a line for each atom and bond, but the waiting text must stay small too
        return 1 + texts // 32 + max(record.text.count("\n"), len(record.text) // 16)
    return 8 + texts // 32 + len(record.text)


def _job(
    records: list[Record | Invalid], rows: int, context: ReadState, *, last: bool
) -> PendingBatch:
    task = _Task(records, context.position, Labelling.of(context.options))
    return PendingBatch(
        len(records), 64 * rows, partial(context.shared(_Parsers).start, task, last)
    )


class _Parsers:
    def __init__(self, context: ReadState) -> None:
        from oofsg.readers.core.workers import ParserPool

        limits = context.limits
        count = min(limits.threads, (limits.memory - _OWN_MEMORY) // _WORKER_MEMORY)
        self.context, self.errands = context, limits.errands
        self.workers = ParserPool(count) if count > 1 and not self.errands else None
        self.short_cut = ShortCut(Labelling.of(context.options))
        self.started = False
        self.molecules = self.left_to_rdkit = 0  # of those parsed in this process
        if self.workers:
            context.cleanup.callback(self.workers.close)

    def start(self, task: _Task, last: bool) -> Errand[Batch]:
        only, self.started = last and not self.started, True
        is_worth_sending = not only and (self._needs_rdkit() or not _is_smiles(task.records[0]))
        if self.errands and is_worth_sending:
            self.context.is_on_errands = True
            return self.errands.start(_batch_in_worker, task)
        if self.workers and is_worth_sending:
            lost = partial(_lost, task.records[0].place)
            return self.workers.submit(_batch_in_worker, task, lost)
        batch, left_to_rdkit = _batch_of(task, self.short_cut)
        self.molecules += len(task.records)
        self.left_to_rdkit += left_to_rdkit
        done: Future[Batch] = Future()
        done.set_result(batch)
        return done

    def _needs_rdkit(self) -> bool:
        calls = self.left_to_rdkit + max(0, self.short_cut.questions - _COMMON_PARTS)
        return calls > _SHARE_WORTH_WORKERS * self.molecules


def _is_smiles(record: Record | Invalid) -> bool:
    return isinstance(record, Record) and not record.notation and not record.text.startswith(INCHI)


def _lost(place: str, error: Error) -> Error:
    return InputError(
        f"{place}: the process parsing the molecules from here on {error}. "
        "The machine may be short of memory; --threads 1 parses without further processes."
    )


@lru_cache(64)
def _short_cut(labelling: Labelling, _thread: int) -> ShortCut:
    return ShortCut(labelling)


def _batch_in_worker(task: _Task) -> Batch:
    return _batch_of(task, _short_cut(task.labelling, threading.get_ident()))[0]


def _batch_of(task: _Task, short_cut: ShortCut) -> tuple[Batch, int]:
    """The batch, and how many of its molecules the short cut did not take."""
    graphs, skipped, notes, left = short_cut.packer(), [], Counter[str](), 0
    for position, record in enumerate(task.records, task.position):
        if isinstance(record, Record) and not record.notation:
            _, text, name, category, _ = record
            if graphs.add_smiles(name or str(position), category or "", text):
                if category == "":
                    notes[NO_CLASS] += 1
                continue
        left += 1
        graph = _parse(record, task.labelling, notes)
        if isinstance(graph, Invalid):
            skipped.append(f"{graph.place}: {graph.cause}")
            continue
        name, category = graph.name or str(position), graph.graph_class or ""
        graphs.add_graph(name, category, graph.vertex_ids, graph.vertex_labels, graph.edges)
    batch = Batch(graphs.finish(), len(graphs), MOLECULES, tuple(skipped), tuple(notes.items()))
    return batch, left


def _parse(record: Record | Invalid, labelling: Labelling, notes: Counter[str]) -> Graph | Invalid:
    if isinstance(record, Invalid):
        return record
    if isinstance(mol := parsed(record, notes), Invalid):
        return mol
    return labelling.graph(mol, record.name, record.graph_class or None)


def parsed(record: Record, notes: Counter[str]) -> Mol | Invalid:
    texts = f"{record.name}{record.graph_class}"
    if len(texts.encode(errors="replace")) > MAX_LABEL:
        return Invalid(record.place, f"the name or class is longer than {MAX_LABEL:,} bytes")
    if _NOT_TEXT.search(texts):
        return Invalid(record.place, "the name or class holds a NUL or is not valid Unicode")
    try:
        mol, checked = mol_of_text(record.text, record.notation)
    except InputError as error:
        return Invalid(record.place, str(error))
    if not checked:
        notes[AS_WRITTEN] += 1
    if record.graph_class == "":
        notes[NO_CLASS] += 1
    return mol
