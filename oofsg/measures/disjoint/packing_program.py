"""Finds the most occurrences that do not overlap, as a set packing problem for the HiGHS solver.

Each occurrence is a set, whose items are its vertices or edges. Sets far outnumber items, and the
linear relaxation is mostly tight. So the relaxation is solved first, over the few sets that matter,
and then rounded; the integer program is the last resort. Only the child process of `solver.py`
loads this module.
"""

import math

import highspy
import numpy as np
from numpy.typing import NDArray

Numbers = NDArray[np.int32]
Reals = NDArray[np.float64]

_TOLERANCE = 1e-6  # above that of HiGHS
_DIVES, _STEPS_BACK = 4, 25  # together they take less time than most integer programs
_NOISE = 0.3  # so that each dive takes another way
_OPTIMAL = highspy.HighsModelStatus.kOptimal


class _Sets:
    def __init__(self, starts: Numbers, items: Numbers) -> None:
        self.starts, self.sizes, self.items = starts[:-1], np.diff(starts), items
        self.item_count = int(items.max()) + 1

    def sums(self, weights: Reals) -> Reals:
        """For each set, those of its items."""
        return np.add.reduceat(weights[self.items], self.starts)

    def columns(self, sets: Numbers) -> tuple[Numbers, Numbers]:
        """Where each of these sets starts among their items, and those items."""
        sizes = self.sizes[sets]
        starts = (np.cumsum(sizes) - sizes).astype(np.int32)
        places = np.arange(sizes.sum()) + np.repeat(self.starts[sets] - starts, sizes)
        return starts, self.items[places]

    def checked_size(self, packing: Numbers) -> int:
        if len(packing) and np.bincount(self.columns(packing)[1]).max() > 1:
            raise RuntimeError("its occurrences overlap")
        return len(packing)


class _Program:
    """A row for each item, and a column for each set that has been added."""

    def __init__(self, sets: _Sets, least_use: Reals | None = None) -> None:
        self._sets = sets
        self.added: Numbers = np.empty(0, np.int32)
        self.highs = highspy.Highs()  # type: ignore[no-untyped-call, unused-ignore]
        self.highs.setOptionValue("output_flag", False)
        self.highs.setOptionValue("threads", 1)
        self.highs.setOptionValue("mip_rel_gap", 0.0)
        rows, none = sets.item_count, np.empty(0, np.int32)
        lower = np.full(rows, -np.inf) if least_use is None else least_use
        self.highs.addRows(rows, lower, np.ones(rows), 0, none, none, np.empty(0))

    def add(self, more: Numbers) -> None:
        (starts, items), count = self._sets.columns(more), len(more)
        limits = np.zeros(count), np.full(count, np.inf)
        self.highs.addCols(
            count, -np.ones(count), *limits, len(items), starts, items, np.ones(len(items))
        )
        self.added = np.concatenate([self.added, more])

    def relax(self, allowed: NDArray[np.bool_]) -> tuple[Reals, Reals]:
        """Add allowed sets while any would help. Gives columns' values and items' prices."""
        while True:
            self.highs.run()
            self.require_optimal()
            solution = self.highs.getSolution()
            prices = np.maximum(-np.array(solution.row_dual), 0)
            costs = np.where(allowed, self._sets.sums(prices), 1)
            costs[self.added] = 1
            cheap = np.flatnonzero(costs < 1 - _TOLERANCE)
            if not len(cheap):
                return np.array(solution.col_value), prices
            # Neighbours in the list overlap, so of each stretch only the cheapest is added.
            stretches = np.arange(len(cheap)) * self._sets.item_count // len(cheap)
            order = np.lexsort((costs[cheap], stretches))
            self.add(cheap[order[np.unique(stretches, return_index=True)[1]]].astype(np.int32))

    def require_optimal(self) -> None:
        if (status := self.highs.getModelStatus()) != _OPTIMAL:
            raise RuntimeError(self.highs.modelStatusToString(status))


def largest_packing(starts: bytes, items: bytes, chosen: bytes, most: int, needed: int) -> int:
    """The arguments are those of `DisjointWork::solve`, and the fields of its `Tangle`."""
    sets = _Sets(np.frombuffer(starts, np.int32), np.frombuffer(items, np.int32))
    known = np.flatnonzero(np.frombuffer(chosen, np.uint8)).astype(np.int32)
    least, relaxed = len(known), _Program(sets)
    relaxed.add(known)
    _, prices = relaxed.relax(np.ones(len(chosen), bool))
    # Now that every set costs at least 1, the prices bound a packing, however they were found.
    prices = prices / sets.sums(prices).min()
    most = min(most, math.floor(prices.sum() + _TOLERANCE))
    for dive in range(_DIVES + 1):
        # Only a packing that beats the known one, and makes the pattern frequent, is of interest.
        wanted = max(needed, least + 1)
        if wanted > most:
            return least
        if dive < _DIVES:
            aim = most if dive % 2 else wanted
            least = max(least, sets.checked_size(_rounded(relaxed, sets, aim, dive)))
    return max(least, sets.checked_size(_solved(sets, prices, wanted, most)))


def _rounded(relaxed: _Program, sets: _Sets, wanted: int, seed: int) -> Numbers:
    """Fix one set after another, and step back if `wanted` is out of reach. Empty if it fails."""
    highs, random = relaxed.highs, np.random.default_rng(seed)
    fixed: list[int] = []  # columns
    banned: list[int] = []
    try:
        while len(banned) <= _STEPS_BACK:
            used = np.zeros(sets.item_count)
            used[sets.columns(relaxed.added[fixed])[1]] = 1
            values, _ = relaxed.relax(sets.sums(used) == 0)
            parts = np.flatnonzero((values > _TOLERANCE) & (values < 1 - _TOLERANCE))
            if values.sum() < wanted - _TOLERANCE:
                if not fixed:
                    break
                banned.append(fixed.pop())
                highs.changeColBounds(banned[-1], 0, 0)
            elif len(parts):
                ranks = values[parts] + _NOISE * seed * random.random(len(parts))
                fixed.append(int(parts[np.argmax(ranks)]))
                highs.changeColBounds(fixed[-1], 1, np.inf)
            else:
                return relaxed.added[values > 0.5]
        return relaxed.added[:0]
    finally:
        for column in fixed + banned:
            highs.changeColBounds(column, 0, np.inf)


def _solved(sets: _Sets, prices: Reals, wanted: int, most: int) -> Numbers:
    """The largest packing, or none if it is smaller than `wanted`.

    What its sets cost above 1, and the prices of the items that it leaves, come to at most `gap`.
    """
    gap = prices.sum() - wanted + _TOLERANCE
    program = _Program(sets, np.where(prices > gap, 1, -np.inf))
    program.add(np.flatnonzero(sets.sums(prices) - 1 <= gap).astype(np.int32))
    count, highs = len(program.added), program.highs
    every = np.arange(count, dtype=np.int32)
    highs.changeColsIntegrality(count, every, np.ones(count, np.uint8))
    # We can check a packing, but not the verdict that none is larger. Presolve has got that wrong
    # in several releases of HiGHS, and these programs are solved about as fast without it. See
    # https://github.com/ERGO-Code/HiGHS/issues/2388 and
    # https://github.com/ERGO-Code/HiGHS/issues/3090.
    highs.setOptionValue("presolve", "off")
    highs.addRow(wanted, most, count, every, np.ones(count))
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return every[:0]
    program.require_optimal()
    return program.added[np.array(highs.getSolution().col_value) > 0.5]
