"""The least p-value that a pattern can have, given only how many graphs hold it.

Tarone's correction rests on this: a pattern too rare to be significant need not count as a test.
"""

from collections.abc import Callable
from functools import partial

from oofsg.results.classes import least_fisher, tested_classes
from oofsg.shards.collection import Collection


class LeastP:
    def __init__(self, collection: Collection) -> None:
        self._graphs = collection.graphs
        self._values = [1.0]  # by support, as far as they were asked for
        self._exactly: Callable[[int], float]
        if collection.measured:
            from oofsg.results.values import ValueTest

            test = ValueTest(collection, 1)
            self._exactly, self._last = test.least_p_value, test.graphs // 2
        else:
            sizes, graphs = list(collection.classes.values()), collection.classified
            tested = {sizes[at] for at in tested_classes(list(collection.classes), None)}
            self._exactly = partial(_least_of_classes, tested, graphs)
            # No table is rarer than that of a pattern which is in just one side's graphs.
            self._last = max(min(size, graphs - size) for size in tested)

    def at(self, support: int) -> float:
        """For a pattern in at most so many graphs."""
        support, values = min(support, self._last), self._values
        while len(values) <= support and values[-1] > 0:
            values.append(min(values[-1], self._exactly(len(values))))
        return values[min(support, len(values) - 1)]

    @property
    def of_all(self) -> float:
        return self.at(self._last)

    def first_support(self, p_value: float) -> int:
        """The least at which this p-value is in reach, or else one more than all graphs."""
        in_reach = (at for at in range(1, self._last + 2) if self.at(at) <= p_value)
        return next(in_reach, self._graphs + 1)


def _least_of_classes(sizes: set[int], graphs: int, support: int) -> float:
    return min(least_fisher(size, support, graphs) for size in sizes)
