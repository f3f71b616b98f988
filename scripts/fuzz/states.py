"""Fuzzes the loaders of blocks that have a meaning only within a count or a search.

Each target sets up a few small counts. The first byte of an input chooses one, and the rest takes
the place of its block. `run.py` starts this with a kernel that reports its coverage.
"""

import contextlib
import os
import sys
from collections.abc import Callable, Iterator
from functools import partial
from types import SimpleNamespace
from typing import Any, NamedTuple

from oofsg import _kernel
from oofsg.base.graph import Graph, pack
from oofsg.engine.tiling import Tiling
from oofsg.spec.settings import Settings
from oofsg.spec.soundness import Shortcut

STOP = _kernel.StopFlag()
_KINDS: tuple[dict[str, Any], ...] = (
    {},
    {"directed": True},
    {"linear": True},
    {"induced": True},
    {"trees": "ordered", "directed": True},
)


class Case(NamedTuple):
    block: bytes  # A count wrote it, so it is sound.
    load: Callable[[bytes], object]


def _graphs(forests: bool) -> _kernel.Shard:
    """The path is too long for a tile with bit sets, and the star has twins."""
    shapes = [
        [(at, at + 1) for at in range(130)],
        [(0, leaf) for leaf in range(1, 6)],
        [(0, 1), (1, 2), (1, 3), (3, 4)] + [(4, 0), (2, 3)] * (not forests),
        [(0, 1), (1, 2), (2, 3), (2, 4)] + [(3, 0)] * (not forests),
    ]
    graphs = []
    for edges in shapes:
        ids = tuple(map(str, range(1 + max(map(max, edges)))))
        labels = tuple("AAB"[at % 3] if at < 6 else "C" for at in range(len(ids)))
        graphs.append(Graph("g", ids, labels, tuple((*ends, "x") for ends in edges)))
    return _kernel.Shard(pack(graphs))


class _Count:
    """The plans of the levels 2 to 4 of a small run."""

    def __init__(self, **asked: Any) -> None:
        settings = Settings(1, **asked)
        self.shard = _graphs("trees" in asked)
        counted = settings.kind.in_census(self.shard, settings.direction)
        rows = _kernel.CensusSum()
        for shard in counted:
            rows.add(_kernel.census(shard, b"", settings.direction, 0, 1))
        self.tiling = tiling = Tiling(settings, rows.rows(1))
        self.alphabet, self.tiles = tiling.alphabet, tiling.tiles(self.shard, b"")
        self.rules = _kernel.Rules(settings.form, _kernel.Shape.any, 99, False, False, True)
        self.roots = _kernel.Patterns.of_types(
            self.alphabet, 0, self.alphabet.edge_types, self.rules
        )
        self.plans, patterns = [], self.roots
        for _ in range(3):
            plan = _kernel.Plan.generate(
                self.alphabet, patterns, 0, len(patterns), self.rules, None, 999, 8
            )
            tally = _kernel.count(self.tiles, plan, _limits()).tally
            patterns = _kernel.prune(self.alphabet, plan, tally, self.rules, 1).children
            self.plans.append(plan)


def _limits(search_from: int = 10**6) -> _kernel.WalkLimits:
    return _kernel.WalkLimits(10**5, 1000, True, search_from, False, STOP)


def _stored_and_paused(
    count: Callable[..., _kernel.Slice], run: _Count, limits: _kernel.WalkLimits
) -> Iterator[Case]:
    plans = run.plans
    frames: list[bytes] = []
    if run.tiling.allows(Shortcut.STORED_INSTANCES):
        count(plans[0], limits, None, None, None, frames.append, 10**6)
    for frame in frames[:1]:
        yield Case(frame, lambda block: count(plans[1], limits, None, None, [block]))
    if (paused := count(plans[2], limits, 0.0)).searches_left:
        yield Case(paused.remainder, partial(count, plans[2], limits, 60.0))


def walks() -> Iterator[Case]:
    """Stored instances, and the remainders of searches and of walks in portions."""
    for asked in _KINDS:
        run = _Count(**asked)
        for limits in _limits(), _limits(search_from=1):
            yield from _stored_and_paused(partial(_kernel.count, run.tiles), run, limits)


def images() -> Iterator[Case]:
    """The stored sets and the remainders of minimum image support."""
    for directed in False, True:
        run = _Count(directed=directed)
        pieces: Any = [SimpleNamespace(load=lambda shard=run.shard: shard)]
        network = run.tiling.network(pieces, "", (10**8, 1), STOP)
        count = partial(network.count, (0, network.kernel.vertices), 1)
        yield from _stored_and_paused(count, run, _limits())


def flat() -> Iterator[Case]:
    """The graphs that subtrees are searched in."""
    run, space = _Count(), _kernel.SubtreeSpace(10**6)
    limits = _kernel.SubtreeLimits(1, 3, 10**3, 9, 10**4, 10**4, 99)

    def explore(block: bytes) -> None:
        graphs = _kernel.FlatGraphs(run.alphabet, block)
        explorer = _kernel.Explorer(
            run.alphabet, run.rules, limits, space, graphs.most_vertices, STOP
        )
        explorer.add_roots(run.roots, 0, len(run.roots))
        explorer.copy_graphs(graphs)
        explorer.finish()

    yield Case(_kernel.FlatGraphs.of_tiles(run.alphabet, run.tiles).save(), explore)


def ahead() -> Iterator[Case]:
    """The open branches of the look-ahead."""
    run = _Count()
    graphs = _kernel.LookAhead.graphs_of(run.tiles) or b""

    def advanced(top: int, block: bytes, steps: int = 20_000) -> bytes:
        search = _kernel.LookAhead(
            run.alphabet, None, _kernel.Form.bfs, min_support=2, min_edges=1, top=top, room=10**7
        )
        search.add(graphs)
        search.start(block)
        search.advance(steps, steps, STOP)
        return search.save()

    for top in 0, 2:
        for steps in 100, 1000, 5000:
            yield Case(advanced(top, b"", steps), partial(advanced, top))


TARGETS = {target.__name__: target for target in (walks, images, flat, ahead)}


def main() -> None:
    import atheris

    cases = list(TARGETS[os.environ["OOFSG_FUZZ"]]())

    def load(data: bytes) -> None:
        with contextlib.suppress(_kernel.BadData):
            cases[data[0] % len(cases) if data else 0].load(data[1:])

    atheris.Setup(sys.argv, load)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
