"""Carries out the final selection in steps, so that a resumed run goes on after the last one."""

import sys
from collections.abc import Callable, Iterable
from itertools import islice

from oofsg.mining.checkpoints import Pause
from oofsg.progress.events import Progress
from oofsg_storage.schema import RunRecord

Step = Callable[[], None]

CUTTING, REPLACING = "cutting", "replacing"
"""The two series of `pieces.py`, which unlike the others must not be repeated."""

KEEPING, LANDING = "keeping within limits", "landing at the limits"
"""The series of `boundary.py` that change the levels, so that no earlier one can be taken up."""


class Steps:
    def __init__(self, record: RunRecord, progress: Progress, pause: Pause) -> None:
        self._record = record
        self.progress = progress
        self.pause = pause
        if record.steps_done is None:
            record.steps_done = _of_earlier_format(record.selection)

    def has_begun(self, series: str) -> bool:
        return series in (self._record.steps_done or {})

    def take(self, series: str, steps: Iterable[Step]) -> None:
        """Take the steps that no earlier process has. They must come in the same order each time.

        `series` names them in the store, so it must never change.
        """
        done = (self._record.steps_done or {}).get(series, 0)
        for number, step in enumerate(islice(steps, done, None), done + 1):
            step()
            self._record.steps_done = (self._record.steps_done or {}) | {series: number}
            self.progress.advance(1)
            self.pause()


def _of_earlier_format(place: tuple[int, ...]) -> dict[str, int]:
    """Formats 1 and 2 kept one place for all series. Those that only withdraw are taken again."""
    match place:
        case () | (0, -2, *_):
            return {}
        case (0, -1, levels):
            return {CUTTING: sys.maxsize, REPLACING: levels}
        case _:
            return {CUTTING: sys.maxsize, REPLACING: sys.maxsize}
