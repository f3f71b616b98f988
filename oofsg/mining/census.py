"""Takes the census, the first pass of a run, which finds the frequent labels and single edges.

Each shard numbers its own labels, so the counts are summed under keys that spell the labels out. If
those keys do not fit in memory, they are split by hash and counted in several passes.
"""

from collections.abc import Callable, Sequence
from contextlib import closing

from oofsg import _kernel
from oofsg.engine.graph_filter import GraphFilter
from oofsg.execution import batches
from oofsg.execution.executor import Executor
from oofsg.execution.tasks import CensusTask, ShareTooLarge
from oofsg.ingest.input import warn_of_repeats
from oofsg.mining.checkpoints import Checkpoints, Pause
from oofsg.progress.events import Progress
from oofsg.shards.parts import Part
from oofsg_storage.blocks import InlineBlock

MOST_BYTES = 2**27  # of keys at once; a checkpoint writes them all
_MOST_KEPT = 2**22  # for a later run: some 50,000 keys. A census of more is taken again


class Census:
    """Sums the shards' counts. If there are too many keys it takes them in parts, by hash."""

    def __init__(
        self,
        shards: Sequence[Part],
        graph_filter: GraphFilter,
        executor: Executor,
        checkpoints: Checkpoints,
        progress: Progress,
        frequent_rows: Callable[[], bytes],
    ) -> None:
        """For a later pass, `frequent_rows` makes room for the rows kept so far, and reads them."""
        self._shards = shards
        self._graph_filter = graph_filter
        self._executor = executor
        self._checkpoints = checkpoints
        self._progress = progress
        self._frequent_rows = frequent_rows
        saved = checkpoints.record.census_progress or {"parts": [(0, 1)], "shards": 0, "repeats": 0}
        self._parts: list[tuple[int, int]] = list(saved["parts"])  # (part, of how many)
        self._counted: int = saved["shards"]  # for the last part
        self._repeats: int = saved["repeats"]
        self._titles = graph_filter.settings.kind.census_passes
        self._pass = int(saved.get("of_paths", 0))  # The store format has this name for it.
        self._sum = _kernel.CensusSum()
        if self._counted:
            self._sum.add(saved["counts"].read())

    def take(self, free_memory: int) -> None:
        record, shards = self._checkpoints.record, len(self._shards)
        room = min(free_memory // 4, MOST_BYTES)
        self._progress.start(self._titles[self._pass], shards)
        with self._checkpoints.during(self._save) as pause:
            while self._parts:
                part, parts = self._parts[-1]
                pieces = self._pieces_needed(room, pause)
                if pieces == 1:
                    settings = self._graph_filter.settings
                    least = settings.kind.census_threshold(record.threshold)
                    rows = settings.support_measure.frequent(self._sum, least)
                    record.census[len(record.census)] = InlineBlock(rows)
                    self._checkpoints.note_unsaved(len(rows))
                    del rows
                    if parts == 1 and self._sum.size <= _MOST_KEPT:
                        record.whole_census = self._state(InlineBlock(self._sum.rows(0)))
                    self._parts.pop()
                    self._progress.advance(shards / parts * (parts > 1))
                    if not self._parts and self._pass + 1 < len(self._titles):
                        self._parts, self._pass = [(0, 1)], self._pass + 1
                        self._progress.start(self._titles[self._pass], shards)
                else:
                    self._parts[-1:] = [(part + at * parts, pieces * parts) for at in range(pieces)]
                    if part == 0 and self._pass == 0:
                        self._repeats = 0  # Only this part counts them, and it starts again.
                self._counted, self._sum = 0, _kernel.CensusSum()
                if self._parts:
                    pause()  # so that the frequent rows go to the store before more keys come
        self._save()
        if self._checkpoints.unsaved > _MOST_KEPT:
            self._checkpoints.commit()
        warn_of_repeats(self._repeats)

    def _pieces_needed(self, room: int, pause: Pause) -> int:
        """Count the last part. If its keys are too many, tell into how many pieces to cut it."""
        try:
            if self._count_part(room, pause, summed=self._parts[-1][1] == 1):
                return 1
        except ShareTooLarge as error:
            excess = error.args[0]
        else:  # This goes by the rate at which keys came.
            excess = len(self._shards) * self._sum.size / ((self._counted + 1) * room)
        return min(64, 2 + int(1.1 * excess))

    def _count_part(self, room: int, pause: Pause, *, summed: bool) -> bool:
        """Whether its keys fit in `room`. Many keys cannot be `summed` before they come here."""
        part, parts = self._parts[-1]
        frequent = self._frequent_rows() if self._pass else None

        def size() -> int:
            return self._executor.batch_size(0) if summed else 1

        tasks = (
            batches.CensusBatch(
                CensusTask(some[0], self._graph_filter, part, parts, frequent, max(0, room // 2)),
                some,
            )
            for some in batches.cut(self._shards[self._counted :], size)
        )
        with closing(self._executor.map(tasks)) as results:
            for result in results:
                if result is None:
                    break
                rows, repeats, shards = result
                self._sum.add(rows)
                if self._sum.size > room and parts < 2**24:
                    return False
                self._repeats += repeats
                self._counted += shards
                self._progress.advance(shards * (parts == 1))
                pause()
        return self._counted == len(self._shards) or self._count_part(room, pause, summed=False)

    def _save(self) -> None:
        counts = self._checkpoints.temporary_block(self._sum.rows(0))
        self._checkpoints.record.census_progress = self._state(counts)

    def _state(self, counts: InlineBlock) -> dict[str, object]:
        return {
            "parts": list(self._parts),
            "shards": self._counted,
            "repeats": self._repeats,
            "of_paths": bool(self._pass),
            "counts": counts,
        }
