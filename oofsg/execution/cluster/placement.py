"""Assigns each shard to a worker of the cluster, in proportion to the workers' threads.

A shard stays with its worker where possible, because that worker has its tiles and instances.
"""

import heapq
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from oofsg.execution.batches import TaskBatch
from oofsg.execution.cluster.link import Link
from oofsg.execution.cluster.roster import Roster
from oofsg.execution.tasks import Task
from oofsg.shards.parts import Part


class Placement:
    """A shard moves only to a worker that has less than its share, as a late one does."""

    def __init__(self, roster: Roster) -> None:
        self._roster = roster
        self._links: dict[int, Link] = {}  # by shard

    def split(self, task: Task[Any]) -> list[tuple[Link, Task[Any]]]:
        """A batch becomes one for each thread of the workers that have its shards."""
        if not isinstance(task, TaskBatch):
            return [(link, task) for link in self._place([task.part])]
        shares: dict[Link, list[Part]] = {}
        for link, part in zip(self._place(task.parts), task.parts, strict=True):
            shares.setdefault(link, []).append(part)
        return [
            (link, replace(task, parts=parts[thread :: link.threads]))
            for link, parts in shares.items()
            for thread in range(min(link.threads, len(parts)))
        ]

    def _place(self, parts: Sequence[Part]) -> Iterator[Link]:
        idlest = sorted(map(_with_one_more, self._roster.links.values()))
        for part in parts:
            link = self._links.get(part.number)
            if link and self._roster.holds(link):
                if link.shards / link.threads <= idlest[0][0]:
                    yield link
                    continue
                link.shards -= 1
            link = self._links[part.number] = idlest[0][2]
            link.shards += 1
            heapq.heapreplace(idlest, _with_one_more(link))
            yield link


def _with_one_more(link: Link) -> tuple[float, str, Link]:
    return (link.shards + 1) / link.threads, link.address, link
