"""Which workers a run may use just now. They come, retire and die, and so does the scheduler."""

import contextlib
import time
from collections.abc import Callable, Iterator
from typing import Any

from oofsg.base.errors import Error
from oofsg.base.version import VERSION
from oofsg.execution.clock import Clock
from oofsg.execution.cluster.link import Link
from oofsg.progress.events import Progress
from oofsg_storage.files import BlockFile

PATIENCE_SECONDS = 3600  # with no worker at all; a batch queue may be slow to start one
_REFRESH_SECONDS = 0.5  # each look at the list of workers is a round trip to the scheduler


class Roster:
    def __init__(
        self,
        client: Any,
        clock: Clock,
        progress: Progress,
        mark: BlockFile,
        open_link: Callable[[str, int, bool], Link],
    ) -> None:
        """A worker that can read `mark` shares the file system of the store."""
        self.links: dict[str, Link] = {}
        self._client = client
        self._clock = clock
        self._progress = progress
        self._mark = mark
        self._open_link = open_link
        self._distrusted: set[str] = set()  # workers that failed, perhaps at reading the store
        self._unfit: dict[str, str] = {}  # workers of another version, and what to say of each
        self._refreshed = 0.0
        self._has_begun = False

    def holds(self, link: Link) -> bool:
        return self.links.get(link.address) is link

    def forget(self, link: Link) -> None:
        """If its worker lives, that joins again as a new one."""
        if self.holds(link):
            self.links.pop(link.address).close()

    def distrust(self, link: Link) -> None:
        self._distrusted.add(link.address)
        self.forget(link)

    def refresh(self) -> None:
        """Notice workers that came or went, and wait while there is none."""
        if not self.links or time.monotonic() - self._refreshed >= _REFRESH_SECONDS:
            self._look()
        if not self.links:
            self._wait_for_a_worker()
        self._has_begun = True

    @contextlib.contextmanager
    def scheduler(self) -> Iterator[None]:
        """Skips the rest of the block if the scheduler has gone, which Dask tells in many ways.

        Its client tries for a while to reach one at the same address, and closes if it cannot.
        """
        try:
            yield
        except (Error, TimeoutError):
            raise
        except Exception as error:
            if self._client.status == "running" and not isinstance(error, OSError):
                raise
            for link in list(self.links.values()):
                self.forget(link)

    def _wait_for_a_worker(self) -> None:
        self._progress.say("waiting for a Dask worker")
        since, demand = time.monotonic(), None
        try:
            while not self.links:
                # An adaptive cluster starts workers only for tasks that wait.
                if demand is None or demand.done():
                    with self.scheduler():
                        demand = self._client.submit(int, pure=False)
                if time.monotonic() - since > PATIENCE_SECONDS:
                    raise Error("The Dask scheduler has no workers. Start some, and resume.")
                self._clock.check()
                time.sleep(0.2)
                self._look()
        finally:
            if demand is not None:
                demand.release()

    def _look(self) -> None:
        client = self._client
        if client.status not in ("running", "connecting"):
            raise Error("Lost the Dask scheduler. Resume, with a cluster or without.")
        with contextlib.suppress(TimeoutError), self.scheduler():
            if client.status != "running":
                raise ConnectionError
            # `nthreads` also lists those that are retiring or paused, which start no task.
            present = client.sync(client.scheduler.ncores_running, callback_timeout=5)
            for address in self.links.keys() - present.keys():
                self._progress.say(f"lost the worker {address}; its shards go to the others")
                self.forget(self.links[address])
            self._unfit = {key: text for key, text in self._unfit.items() if key in present}
            if new := sorted(present.keys() - self.links.keys() - self._unfit.keys()):
                self._admit({address: present[address] for address in new})
        self._refreshed = time.monotonic()
        if self._unfit and not (self._has_begun and self.links):
            raise Error(f"{min(self._unfit.values())} Install the same version on every worker.")

    def _admit(self, threads: dict[str, int]) -> None:
        def greet(mark: str) -> tuple[str, bool]:
            """Local, so that it travels whole to a worker that lacks oofsg."""
            import importlib
            import os

            try:
                version = f"oofsg {importlib.import_module('oofsg').__version__}"
            except ImportError:
                version = "no oofsg"
            return version, os.access(mark, os.R_OK)

        answers = self._client.run(greet, self._mark.path, workers=list(threads), on_error="ignore")
        for address, (found, sees) in sorted(answers.items()):  # less those that have just gone
            if found == f"oofsg {VERSION}":
                reads_store = sees and address not in self._distrusted
                self.links[address] = self._open_link(address, threads[address], reads_store)
                continue
            self._unfit[address] = f"The worker {address} has {found}, and this is oofsg {VERSION}."
            if self._has_begun:
                self._progress.say(f"leaving out the worker {address}, which has {found}")
