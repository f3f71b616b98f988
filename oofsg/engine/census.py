"""The first pass of a run: which labels and single edges are frequent."""

import warnings
from collections.abc import Callable
from contextlib import closing

from oofsg import _kernel
from oofsg._errors import InputWarning
from oofsg._units import plural
from oofsg.engine.context import Context
from oofsg.engine.tasks import CensusTask
from oofsg_storage.blocks import InlineBlock
from oofsg_storage.schema import RunRecord

MOST_BYTES = 2**27  # of keys at once; a checkpoint writes them all


def warn_of_repeats(repeats: int) -> None:
    if repeats:
        message = f"{plural(repeats, 'repeated edge')} ignored: an exact repeat is one edge"
        warnings.warn(message, InputWarning, stacklevel=1)


def stored_census(record: RunRecord) -> bytes:
    return b"".join(block.read() for block in record.census.values())


class Census:
    """Sums the shards' counts. If there are too many keys it takes them in parts, by hash."""

    def __init__(self, context: Context) -> None:
        self._context = context
        progress = context.record.census_progress or {"parts": [(0, 1)], "shards": 0, "repeats": 0}
        self._parts: list[tuple[int, int]] = list(progress["parts"])  # (part, of how many)
        self._shards: int = progress["shards"]  # counted for the last part
        self._repeats: int = progress["repeats"]
        self._sum = _kernel.CensusSum()
        if self._shards:
            self._sum.add(progress["counts"].read())

    def take(self) -> None:
        context, record = self._context, self._context.record
        room = min(context.budget.free() // 4, MOST_BYTES)
        context.progress.start("single edges", len(context.collection.shards))
        with context.checkpoints(self._save) as pause:
            while self._parts:
                part, parts = self._parts[-1]
                if self._count_part(room, pause):
                    record.census[len(record.census)] = InlineBlock(
                        self._sum.rows(record.threshold)
                    )
                    self._parts.pop()
                    context.progress.advance(len(context.collection.shards) / parts * (parts > 1))
                else:
                    # At the rate at which keys came, with some to spare.
                    seen = (self._shards + 1) * room / self._sum.size
                    pieces = min(64, 2 + int(1.1 * len(context.collection.shards) / seen))
                    self._parts[-1:] = [(part + at * parts, pieces * parts) for at in range(pieces)]
                    self._repeats *= part != 0  # they are counted with part 0, which starts again
                self._shards, self._sum = 0, _kernel.CensusSum()
        self._save()
        warn_of_repeats(self._repeats)

    def _count_part(self, room: int, pause: Callable[[], None]) -> bool:
        context, scope = self._context, self._context.scope
        part, parts = self._parts[-1]
        shards = context.collection.shards[self._shards :]
        tasks = (CensusTask(shard, scope, part, parts) for shard in shards)
        with closing(context.executor.map(tasks)) as results:
            for rows, repeats in results:
                self._sum.add(rows)
                if self._sum.size > room and parts < 2**24:
                    return False
                self._repeats += repeats
                self._shards += 1
                context.progress.advance(parts == 1)
                pause()
        return True

    def _save(self) -> None:
        self._context.record.census_progress = {
            "parts": list(self._parts),
            "shards": self._shards,
            "repeats": self._repeats,
            "counts": self._context.passing_block(self._sum.rows(0)),
        }
