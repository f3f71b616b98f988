"""Reads graphs that are not added to a store, such as those in which patterns are to be matched.

The graphs come either as a stream of batches or as shards in a temporary folder.
"""

from collections import Counter
from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager

from oofsg.base import machine
from oofsg.base.graph import Batch
from oofsg.execution.budget import Budget
from oofsg.ingest.input import Input, warn_of_notes, warn_of_skipped
from oofsg.ingest.pieces import NewPiece
from oofsg.progress.events import Progress
from oofsg.readers.core.whole_graphs import whole
from oofsg.shards.collection import Collection, shards_of
from oofsg.shards.parts import Piece


def batches(source: Input, budget: Budget, scratch: str) -> Generator[Batch]:
    """Yield the batches that hold graphs, each graph whole, and warn as an import would."""
    memory = budget.for_reading()
    with closing(_in_pieces(source, budget, scratch)) as read:
        yield from whole(read, memory)


def _in_pieces(source: Input, budget: Budget, scratch: str) -> Generator[Batch]:
    notes: Counter[str] = Counter()
    with closing(source.batches(budget, scratch)) as read:
        for batch in read:
            warn_of_skipped(batch.skipped)
            for text, count in batch.notes:
                notes[text] += count
            if not batch.is_empty:
                yield batch
    warn_of_notes(notes)


@contextmanager
def spooled(source: Input, budget: Budget, progress: Progress) -> Iterator[Collection]:
    """The graphs as shards in a temporary folder, since matching passes over them many times."""
    with machine.scratch_folder() as folder:
        stored: list[tuple[Piece, int]] = []
        traits = {}
        progress.start("reading")
        for batch in _in_pieces(source, budget, folder):
            new = NewPiece.of(batch)
            file = new.write(folder, sync=False)
            piece = Piece(len(stored), file, new.rows, False, new.by_vertex, new.vertices)
            stored.append((piece, batch.graphs))
            traits[batch.traits] = True
            progress.advance(batch.graphs)
        shards = shards_of(stored)
        yield Collection(0, shards, sum(shard.graphs for shard in shards), list(traits), {})
