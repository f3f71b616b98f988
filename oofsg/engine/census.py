"""The first pass of a run: which labels and single edges are frequent."""

import math
import warnings
from collections.abc import Callable, Iterable
from contextlib import closing

from oofsg._errors import InputWarning
from oofsg._units import plural
from oofsg.engine.context import Context
from oofsg.engine.scope import CensusRow, join_rows, split_rows
from oofsg.engine.tasks import CensusTask
from oofsg_storage.blocks import InlineBlock
from oofsg_storage.schema import RunRecord

_BYTES_PER_KEY = 260  # in a dict of pairs, besides the key's own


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
        self._counts: dict[bytes, tuple[int, int]] = {}
        self._size = 0
        if self._shards:
            self._add(split_rows(progress["counts"].read()))

    def take(self) -> None:
        context, record = self._context, self._context.record
        room = min(context.budget.free() // 5, 2**27)
        context.progress.start("single edges", len(context.collection.shards))
        with context.checkpoints(self._save) as pause:
            while self._parts:
                part, parts = self._parts[-1]
                if self._count_part(room, pause):
                    rows = ((key, *count) for key, count in sorted(self._counts.items()))
                    frequent = join_rows(row for row in rows if row[1] >= record.threshold)
                    record.census[len(record.census)] = InlineBlock(frequent)
                    self._parts.pop()
                else:
                    self._parts[-1:] = [(part + i * parts, 4 * parts) for i in (3, 2, 1, 0)]
                    self._repeats *= part != 0
                self._shards, self._counts, self._size = 0, {}, 0
        self._save()
        warn_of_repeats(self._repeats)

    def _count_part(self, room: int, pause: Callable[[], None]) -> bool:
        context, scope = self._context, self._context.scope
        part, parts = self._parts[-1]
        shards = context.collection.shards[self._shards :]
        tasks = (CensusTask(shard, scope, part, parts) for shard in shards)
        with closing(context.executor.map(tasks)) as results:
            for rows, repeats in results:
                self._add(split_rows(rows), room)
                if self._size > room:
                    return False
                self._repeats += repeats
                self._shards += 1
                context.progress.advance(1 / parts)
                pause()
        return True

    def _add(self, rows: Iterable[CensusRow], room: float = math.inf) -> None:
        counts = self._counts
        for key, graphs, occurrences in rows:
            known = counts.get(key)
            if known:
                counts[key] = (known[0] + graphs, known[1] + occurrences)
                continue
            counts[key] = (graphs, occurrences)
            self._size += _BYTES_PER_KEY + len(key)
            if self._size > room:
                return

    def _save(self) -> None:
        counts = join_rows((key, *count) for key, count in self._counts.items())
        self._context.record.census_progress = {
            "parts": list(self._parts),
            "shards": self._shards,
            "repeats": self._repeats,
            "counts": self._context.passing_block(counts),
        }
