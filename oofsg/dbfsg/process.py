"""Runs one engine of `oofsg compare` in a child process, and collects what the child reports.

This is the parent's side, and child.py is the other. The parent also samples the child's disk use,
and stops the child at the time limit.
"""

import multiprocessing
import tempfile
import time
from multiprocessing.connection import Connection

from oofsg.base.child_process import Child
from oofsg.dbfsg import gauges
from oofsg.dbfsg.trial import FAILED, TIME_LIMIT, Outcome, Stage, Trial

SAMPLE_SECONDS = 0.05
SAMPLING_SHARE = 0.02  # of one core, at most


def run(trial: Trial, time_limit: float | None) -> Outcome:
    ours, theirs = multiprocessing.Pipe()
    with ours, tempfile.TemporaryDirectory(dir=trial.root) as folder:
        with theirs:
            child = Child(
                "oofsg.dbfsg.child", "serve", [theirs.fileno()], {"SQLITE_TMPDIR": folder}
            )
        try:
            ours.send((trial, folder))
            return _Watch(Outcome(trial.engine), child, folder, time_limit).follow(ours)
        finally:
            child.close()


class _Watch:
    """Hears the messages that `child.Reporter` sends."""

    def __init__(self, outcome: Outcome, child: Child, folder: str, limit: float | None) -> None:
        self.outcome, self.child, self.folder, self.limit = outcome, child, folder, limit
        self.deadline: float | None = None
        self.disk = 0  # the most seen in this stage

    def follow(self, connection: Connection) -> Outcome:
        pause = SAMPLE_SECONDS
        while True:
            if connection.poll(pause):
                try:
                    kind, content = connection.recv()
                except (EOFError, OSError):
                    return self._end(FAILED, f"its process {self.child.death()}")
                if kind == "end":
                    return self._end(*content)
                self._hear(kind, content)
            else:
                started = time.monotonic()
                self.disk = max(self.disk, gauges.disk_use(self.folder, self.child.pid))
                pause = max(SAMPLE_SECONDS, (time.monotonic() - started) / SAMPLING_SHARE)
            if self.deadline is not None and time.monotonic() > self.deadline:
                return self._end(TIME_LIMIT, f"stopped after {self.limit:g} s")

    def _hear(self, kind: str, content: object) -> None:
        if isinstance(content, BaseException):
            raise content
        if kind == "clock":
            running = content and self.limit is not None
            self.deadline = time.monotonic() + (self.limit or 0) if running else None
        elif kind == "stage":
            assert isinstance(content, Stage)
            content.disk, self.disk = max(content.disk, self.disk), 0
            self.outcome.stages.append(content)
        elif kind == "supports":
            assert isinstance(content, dict)
            self.outcome.supports.update(content)
        elif kind in ("sql", "warnings"):
            getattr(self.outcome, kind).append(content)
        else:
            setattr(self.outcome, kind, content)

    def _end(self, status: str, message: str | None) -> Outcome:
        self.outcome.status, self.outcome.message = status, message
        return self.outcome
