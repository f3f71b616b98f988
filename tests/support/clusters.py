"""Tools for the tests that mine on a Dask cluster."""

import dataclasses
from unittest import mock


def shard_copies(cluster, worker="*"):
    return sorted(cluster.folder.glob(f"worker-{worker}/**/shard-*"))


def folders_of_runs(cluster):
    return list(cluster.folder.glob("worker-*/**/oofsg-*"))


def during_level(edges, action):
    """Act once, when the first shard of a level has been counted."""
    state = {}

    def advance(_, amount):
        if state.pop("title", None) == f"level {edges}":
            action()

    def start(_, title, total=None):
        state["title"] = title

    return mock.patch.multiple("oofsg.progress.events.Progress", start=start, advance=advance)


def without_a_shared_disk():
    """The workers look for the store where it is not."""
    from oofsg.execution.cluster.roster import Roster

    def elsewhere(client, clock, progress, mark, open_link):
        absent = dataclasses.replace(mark, path=f"{mark.path}-absent")
        return Roster(client, clock, progress, absent, open_link)

    return mock.patch("oofsg.execution.cluster.coordinator.Roster", elsewhere)
