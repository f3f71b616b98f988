"""The series of cases whose graphs are sets of points."""

from random import Random

import random_points
from brute_force import Kind
from brute_force.geometric import PointOracle
from mixed.drawing import Series
from mixed.refusals import BOUNDS

_ONE_IN = 16  # of the series
_ROWS_PER_POINT = 8  # as a shard counts them
_NOT_FOR_POINTS = {"induced": True, "shape": "tree", "measure": "mni", "min_connectivity": 2}


def series(number):
    return PointSeries(number) if number % _ONE_IN == _ONE_IN - 1 else Series(number)


class PointSeries(Series):
    def __init__(self, number):
        random = self._random = Random(number)
        self._number = number
        sizes = random.choice([1, 1, 0.5, 1.5, 2]), random.choice([2, 3, 3.5, 5])
        self._geometry = dict(zip(("geometric", "cutoff"), sizes, strict=True))
        clouds, classes = self._with_classes(random_points.variants(random, *sizes))
        first = random.randint((len(clouds) + 1) // 2, len(clouds) - 1)
        self._whole = PointOracle(clouds, *sizes, classes)
        self._first_import = PointOracle(clouds[:first], *sizes, classes and classes[:first])
        self._rows = [_ROWS_PER_POINT * len(labels) for labels, _ in clouds]

    def _refusals(self, oracle, options):
        is_refused = options.keys() & {*_NOT_FOR_POINTS, *BOUNDS} or options.get("min_edges") == 0
        return super()._refusals(oracle, options) + ["This is a geometric search"] * bool(
            is_refused
        )

    def _kind_and_measure(self, reusable):
        refused = {name: [value] for name, value in _NOT_FOR_POINTS.items()}
        return {"directed": False} | self._geometry | self._some([0.03] * 4, **refused)

    def _selection(self, oracle, what, anything):
        """A query is one of the small patterns, which may be a near-copy."""
        options = super()._selection(oracle, what, anything)
        if options.pop("containing", None):
            patterns = oracle._where(Kind("undirected"))
            if queries := [each for each in patterns if len(each[0]) <= 3]:
                options["containing"] = self._random.choice(queries)
        return options
