"""The stage for --shuffles under --measure occurrences, which counts the reported patterns again in
random networks. `kernel/tile/switching.h` says how those are made.

The networks are made and counted in memory, on the coordinator's threads. Each depends only on the
seed and its own number, and the sums are exact, so neither threads nor interruptions change them.
"""

import time
from array import array
from collections.abc import Generator, Iterator
from contextlib import closing
from functools import partial
from itertools import islice
from operator import call

from oofsg import _kernel
from oofsg.engine import pattern_blocks
from oofsg.mining.selection.stage import Stage
from oofsg.mining.selection.steps import Steps
from oofsg.results.chance import Sums, stored, sums_in
from oofsg.spec.settings import Settings
from oofsg_storage.schema import PatternBlock

_SERIES = "random networks"  # Its steps in the store are the networks that the sums hold.
_TASK_SECONDS = 0.1  # A task takes more networks until it lasts so long.
_PATTERN_BYTES, _PATTERN_BYTES_A_THREAD = 700, 2000  # its code and sums; its schedule and counts
_SPARE_BYTES = 10**7
_PURPOSE = "for random networks, which need all graphs in memory"


class RandomNetworks(Stage):
    @classmethod
    def applies(cls, settings: Settings) -> bool:
        return settings.random_networks > 0

    def finish(self, steps: Steps) -> None:
        blocks = [block for block in self.blocks() if block.reported]
        checkpoints, wanted = self.search.checkpoints, self.settings.random_networks
        done = (self.record.steps_done or {}).get(_SERIES, 0)
        if not blocks or done == wanted:
            return
        steps.progress.start(_SERIES, wanted)
        steps.progress.advance(done)
        networks = self._prepare(blocks)
        sums: list[Sums] = []
        for block in blocks:
            sums += (
                sums_in(block.at_random) if block.at_random else [Sums(0, 0, 0)] * block.reported
            )

        def save() -> None:
            remaining = iter(sums)
            for block in blocks:
                data = stored(islice(remaining, block.reported))
                block.at_random = checkpoints.temporary_block(data)
            self.record.steps_done = (self.record.steps_done or {}) | {_SERIES: done}

        with checkpoints.during(save) as pause, closing(self._count(networks, done)) as results:
            for counted, more in results:
                sums = [
                    Sums(own[0] + new[0], own[1] + new[1], own[2] + new[2])
                    for own, new in zip(sums, more, strict=True)
                ]
                done += counted
                steps.progress.advance(counted)
                pause()
        save()

    def _prepare(self, blocks: list[PatternBlock]) -> _kernel.RandomNetworks:
        """It also lowers the number of threads to what the memory allows."""
        budget, threads, collection = (
            self.search.budget,
            self.search.threads,
            self.problem.collection,
        )
        worker, patterns = threads.worker, self.reported()
        worker.forget_network()
        sizes = array("I")
        for shard in collection.shards:
            if shard.pieces[0].by_vertex:
                sizes.append(
                    sum(each.vertices or len(each.vertex_block()) for each in shard.pieces)
                )
            else:
                sizes.extend(shard.load().vertex_counts())
        # A network that needs more than a quarter of the memory leaves too little for the rest.
        share = budget.reserve(_SPARE_BYTES, _PURPOSE) // 4, 1
        tiling, folder = self.problem.tiling, worker.instances.folder
        network = tiling.network(collection.pieces, folder, share, worker.stop).kernel
        shared, each = _kernel.RandomNetworks.bytes_for(network)
        shared += _SPARE_BYTES + _PATTERN_BYTES * patterns
        each += _PATTERN_BYTES_A_THREAD * patterns
        unread = 0 if network.in_memory else each  # Its arcs take less than a thread's copies do.
        free = budget.reserve(shared + each + unread, _PURPOSE)
        threads.width = min(budget.threads, (free - shared) // each)
        seed = self.settings.seed % 2**64
        make = partial(_kernel.RandomNetworks, network, sizes.tobytes(), seed, worker.stop)
        (networks,) = threads.apply(call, [make])  # There, the time limit can stop it.
        for block in blocks:
            networks.add(self.load(block), pattern_blocks.mask_of(block))
        return networks

    def _count(
        self, networks: _kernel.RandomNetworks, first: int
    ) -> Generator[tuple[int, list[tuple[int, int, int]]]]:
        """Yields a number of networks with their sums, in order from the network `first` on."""
        threads, wanted, size = self.search.threads, self.settings.random_networks, 1

        def ranges(start: int) -> Iterator[range]:
            while start < wanted:
                yield range(start, start := min(start + size, wanted))

        def count(some: range) -> tuple[int, list[tuple[int, int, int]]]:
            nonlocal size
            started = time.monotonic()
            sums = networks.count(some.start, some.stop, threads.worker.stop)
            if time.monotonic() - started < _TASK_SECONDS / 2:
                size = max(size, 2 * len(some))
            return len(some), sums

        return threads.apply(count, ranges(first))
