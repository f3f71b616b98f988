"""Makes one pass over the shards, which counts candidates in each shard and sums the counts."""

from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace
from functools import partial

from oofsg.base.errors import Stopped
from oofsg.base.quick_dataclass import dataclass
from oofsg.execution import batches
from oofsg.execution.executor import Executor
from oofsg.execution.tasks import CountTask
from oofsg.measures.counting import Counted, PlanToCount
from oofsg.mining.candidates import Candidates
from oofsg.mining.checkpoints import Pause
from oofsg.mining.problem import Problem
from oofsg.progress.events import Progress
from oofsg.shards.parts import Part

Work = list[tuple[Candidates, PlanToCount]]

_INSTANCES_A_SECOND = 10_000_000  # on one thread, roughly


def count_in_shards(
    work: Work, problem: Problem, executor: Executor, progress: Progress, pause: Pause
) -> None:
    """Count each plan in the shards that its block still lacks.

    A task whose searches take long returns what it has, with a remainder for a further task.
    """
    shards = problem.parts
    # Blocks share the work of reading a shard, unless threads would go idle for it.
    together = len(shards) >= 4 * executor.width
    instances = problem.measure.work * sum(block.weight for block, _ in work)
    size = partial(executor.batch_size, instances / len(shards) / _INSTANCES_A_SECOND)
    first_tasks = (
        turn for batch in batches.cut(shards, size) for turn in _first_turns(work, batch, together)
    )
    paused = deque(_Turn([shards[at]], [pair], 1) for pair in work for at in pair[0].remainders)
    under_way: deque[_Turn] = deque()

    def tasks() -> Iterator[batches.CountBatch]:
        # Remainders go first, so that few are in memory.
        while turn := paused.popleft() if paused else next(first_tasks, None):
            under_way.append(turn)
            task = CountTask(turn.shards[0], problem.tiling, turn.plans())
            yield batches.CountBatch(task, turn.shards)

    @contextmanager
    def naming_the_unsettled() -> Iterator[None]:
        try:
            yield
        except Stopped as stop:
            if type(stop) is not Stopped:
                raise
            waiting = [turn.plans()[0] for turn in (*under_way, *paused)]
            raise problem.measure.explain_stop(stop, waiting) from None

    while True:
        with naming_the_unsettled(), closing(executor.map(tasks())) as results:
            for result in results:
                turn = under_way.popleft()
                for pair, by_shard in zip(turn.work, result, strict=True):
                    block, done = pair[0], turn.share * len(turn.shards)
                    for at, counted in by_shard.items():
                        block.add(at, counted, pair[1].most_discoveries)
                        done -= (left := turn.share_left(counted))
                        if at in block.remainders:
                            paused.append(_Turn([shards[at]], [pair], left, counted.searches_left))
                            progress.searched(counted.steps)
                    progress.advance(done * block.patterns / len(shards))
                pause()
        if not paused:
            return


@dataclass(frozen=True)
class _Turn:
    """One task, on one shard or a batch."""

    shards: Sequence[Part]
    work: Work
    share: float  # of a shard's work on each block, what progress has yet to be told of
    searches: int = 0  # that were left before it; 0 if that is not known

    def plans(self) -> tuple[PlanToCount, ...]:
        """A shard that has a remainder is alone in its turn."""
        return tuple(
            replace(wanted, remainder=block.remainders.get(self.shards[0].number))
            for block, wanted in self.work
        )

    def share_left(self, counted: Counted) -> float:
        return self.share * counted.searches_left / (self.searches or counted.searches_left or 1)


def _first_turns(work: Work, batch: Sequence[Part], together: bool) -> list[_Turn]:
    first, last = batch[0].number, batch[-1].number
    for block, _ in work:
        if first < block.shards <= last:  # an earlier process stopped within this batch
            halves = batch[: block.shards - first], batch[block.shards - first :]
            return [turn for half in halves for turn in _first_turns(work, half, together)]
    due = [pair for pair in work if pair[0].tally and pair[0].shards <= first]
    groups = [due] if together and due else [[pair] for pair in due]
    return [_Turn(batch, group, 1) for group in groups]
