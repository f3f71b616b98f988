"""Finds each pattern's parent: the largest reported pattern whose code begins its own."""

from array import array
from bisect import bisect_right
from collections.abc import Callable, Mapping, Sequence
from functools import cache

from oofsg import _kernel
from oofsg.results.block import BlockRef, LoadedBlock

Refs = Mapping[int, Sequence[BlockRef]]
"""A run's blocks, by their number of edges."""

Load = Callable[[BlockRef], LoadedBlock]


class GrownParents:
    """For levels that grew from one another, where each pattern names the one that it grew from."""

    def __init__(self, refs: Refs, load: Load, min_edges: int) -> None:
        self._refs = refs
        self._load = load
        self._min_edges = min_edges
        self._nearest_ids: dict[int, tuple[BlockRef, Sequence[int]]] = {}  # the last of each level

    def of_block(self, block: LoadedBlock) -> list[int | None]:
        ids = self._nearest_ids_before(block.ref)
        if not ids:
            return [None] * len(block.patterns)
        return [None if (number := ids[at]) < 0 else number for at in block.parents]

    def _nearest_ids_before(self, ref: BlockRef) -> Sequence[int] | None:
        """For the block that `ref` grew from: the id of each pattern, or else of its nearest
        reported ancestor, or else -1."""
        chain: list[BlockRef] = []
        ids: Sequence[int] | None = None
        while ref.edges > self._min_edges:
            ref = self._refs[ref.edges - 1][ref.span[0]]
            if (known := self._nearest_ids.get(ref.edges)) and known[0] is ref:
                ids = known[1]
                break
            chain.append(ref)
        for ref in reversed(chain):
            if ref.reported == ref.size:
                ids = range(ref.first_id, ref.first_id + ref.reported)
            else:
                block = self._load(ref)
                own = ids = array("q", [ids[at] if ids else -1 for at in block.parents])
                for number, index in enumerate(block.indexes, ref.first_id):
                    own[index] = number
            self._nearest_ids[ref.edges] = ref, ids
        return ids


class LandedParents:
    """For levels that `mining/landing.py` filled. The beginnings of each code are looked up."""

    def __init__(self, refs: Refs, load: Load, form: _kernel.Form) -> None:
        self._refs = {edges: [ref for ref in own if ref.reported] for edges, own in refs.items()}
        self._load = load
        self._form = form
        self._first_key = cache(lambda ref: self._keys(load(ref))[0])

    def of_block(self, block: LoadedBlock) -> list[int | None]:
        parents: list[int | None] = [None] * len(block.patterns)
        if block.ref.edges == 0:
            return parents
        open_keys = dict(zip(block.indexes, self._keys(block), strict=True))
        for edges in range(block.ref.edges - 1, 0, -1):
            size = edges * _kernel.KEY_BYTES_PER_EDGE
            beginnings = {at: key[:size] for at, key in open_keys.items() if self._refs.get(edges)}
            for ref in self._blocks_with(edges, list(beginnings.values())):
                keys = self._keys(self._load(ref))
                ids = dict(zip(keys, range(ref.first_id, ref.first_id + len(keys)), strict=True))
                for at, beginning in beginnings.items():
                    if beginning in ids:
                        parents[at] = ids[beginning]
                        del open_keys[at]
        for ref in self._refs.get(0, ()):
            lone = self._load(ref)
            by_label = {lone.patterns.describe(at)[0][0]: lone.id_at(at) for at in lone.indexes}
            for at in open_keys:
                parents[at] = by_label.get(block.patterns.describe(at)[0][0])
        return parents

    def _blocks_with(self, edges: int, keys: Sequence[bytes]) -> list[BlockRef]:
        """The blocks of a level in which these keys would lie."""
        refs = self._refs.get(edges, [])
        if len(refs) < 2 or not keys:
            return refs if keys else []
        places = (bisect_right(refs, key, key=self._first_key) - 1 for key in (keys[0], keys[-1]))
        return refs[max(0, next(places)) : next(places) + 1]

    def _keys(self, block: LoadedBlock) -> list[bytes]:
        """Those of its reported patterns."""
        return [key for key, _ in _kernel.keys_of(block.patterns, block.mask, self._form, True)]
