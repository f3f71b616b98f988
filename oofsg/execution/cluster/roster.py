"""`Roster` tracks which Dask workers a run may use, as they join, retire and die.

A worker is admitted only if it has this version of oofsg. While there is no worker, the run waits.
The roster also copes with a scheduler that is restarted at the same address.
"""

import contextlib
import time
from collections.abc import Awaitable, Callable, Iterator
from concurrent.futures import Future
from functools import partial
from typing import Any

from oofsg.base.errors import Error
from oofsg.base.version import VERSION
from oofsg.execution.clock import Clock
from oofsg.execution.cluster.asking import ask, greeting, wait_for
from oofsg.execution.cluster.link import Link
from oofsg.progress.events import Progress
from oofsg_storage.files import BlockFile

PATIENCE_SECONDS = 3600  # with no worker at all; a batch queue may be slow to start one
SILENCE_SECONDS = 300  # of the scheduler; Dask bears with a silent worker for as long
GREETING_SECONDS = 2  # a worker that takes longer joins when it has answered
_REFRESH_SECONDS = 0.5  # each look at the list of workers is a round trip to the scheduler
_LOST = "Lost the Dask scheduler. Resume, with a cluster or without."
_OURS = f"oofsg {VERSION}"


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
        self._unfit: dict[str, str] = {}  # workers that are left out, and what to say of each
        self._greetings: dict[str, Future[Any]] = {}  # that workers have yet to answer
        self._knows_scheduler = False
        self._refreshed = 0.0
        self._has_begun = False

    @property
    def has_doubtful_workers(self) -> bool:
        """Whether the scheduler has any that are left out, or have not answered."""
        return bool(self._unfit or self._greetings)

    def close(self) -> None:
        for link in self.links.values():
            link.close()
        for answer in self._greetings.values():
            answer.cancel()

    def holds(self, link: Link) -> bool:
        return self.links.get(link.address) is link

    def forget(self, link: Link) -> None:
        """If its worker lives, that joins again as a new one."""
        if self.holds(link):
            self.links.pop(link.address).close()

    def distrust(self, link: Link) -> None:
        self._distrusted.add(link.address)
        self.forget(link)

    def dismiss(self, name: str, cause: str) -> None:
        """Leave out the worker whose link has this name, for as long as it stays."""
        for link in [link for link in self.links.values() if link.name == name]:
            self.forget(link)
            self._progress.say(f"leaving out the worker {link.address}, which failed: {cause}")
            self._unfit[link.address] = (
                f"The worker {link.address} failed: {cause}. No other is left. "
                "Mend or replace it, and resume."
            )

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
            self._knows_scheduler = False  # Another may take its place.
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
            raise Error(_LOST)
        with self.scheduler():
            if client.status != "running":
                raise ConnectionError
            if not self._knows_scheduler:
                self._check_scheduler()
            # `nthreads` also lists those that are retiring or paused, which start no task.
            present = self._ask_scheduler(client.scheduler.ncores_running).result()
            for address in self.links.keys() - present.keys():
                self._progress.say(f"lost the worker {address}; its shards go to the others")
                self.forget(self.links[address])
            self._unfit = {key: text for key, text in self._unfit.items() if key in present}
            self._greet(present)
        self._refreshed = time.monotonic()
        if self._unfit and not (self._has_begun and (self.links or self._greetings)):
            raise Error(min(self._unfit.values()))

    def _ask_scheduler(self, question: Callable[[], Awaitable[Any]]) -> Future[Any]:
        answer = ask(self._client, question)
        try:
            if not wait_for([answer], SILENCE_SECONDS, self._clock):
                raise Error(_LOST)
        finally:
            answer.cancel()
        return answer

    def _check_scheduler(self) -> None:
        """It unpickles every task, and so needs oofsg too."""
        answer = self._ask_scheduler(partial(self._client.run_on_scheduler, greeting(), ""))
        # A scheduler may be set up to run no functions. It then gets the benefit of the doubt.
        if answer.exception() is None and (found := answer.result()[0]) != _OURS:
            raise Error(
                f"The Dask scheduler has {found}, and this is {_OURS}. "
                "Install the same version there, as on every worker."
            )
        self._knows_scheduler = True

    def _greet(self, present: dict[str, int]) -> None:
        """Each worker on its own, so that one that is frozen holds up no other."""
        client, greetings = self._client, self._greetings
        for address in greetings.keys() - present.keys():
            greetings.pop(address).cancel()
        greet = partial(client.run, greeting(), self._mark.path, on_error="ignore")
        new = sorted(present.keys() - self.links.keys() - self._unfit.keys() - greetings.keys())
        for address in new:
            greetings[address] = ask(client, partial(greet, workers=[address]))
        wait_for([greetings[address] for address in new], GREETING_SECONDS, self._clock)
        for address in sorted(greetings):
            if greetings[address].done():
                for found, sees in greetings.pop(address).result().values():  # none if it has gone
                    self._admit(address, present[address], found, sees)
            elif address in new:
                self._progress.say(f"the worker {address} is silent; it joins once it answers")

    def _admit(self, address: str, threads: int, found: str, sees_store: bool) -> None:
        if found == _OURS:
            reads_store = sees_store and address not in self._distrusted
            self.links[address] = self._open_link(address, threads, reads_store)
            return
        self._unfit[address] = (
            f"The worker {address} has {found}, and this is {_OURS}. "
            "Install the same version on every worker."
        )
        if self._has_begun:
            self._progress.say(f"leaving out the worker {address}, which has {found}")
