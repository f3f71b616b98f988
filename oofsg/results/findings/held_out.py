"""How well findings predict graphs that had no part in choosing them.

The graphs are dealt into folds. For each fold the findings are picked afresh from the other folds,
and the fold is ranked by them. The patterns to pick from must have been mined with no look at the
outcome, as those at Tarone's support are.
"""

from functools import partial
from itertools import islice

import numpy as np

from oofsg import _kernel
from oofsg.results.findings.holders import Holders, Lists
from oofsg.results.findings.outcome import Flags, Numbers, Outcome, Reals, Strata, ranks_of
from oofsg.results.findings.picking import picks

FOLDS = 5
_PRIOR = 2  # A group's mean leans on that of the group it was split from, as on so many graphs.


def held_out_figure(
    holders: Holders, outcome: Outcome, first: Numbers, least: float, most: int, *, measured: bool
) -> float | None:
    """The mean area under the ROC curve, or for values Spearman's correlation.

    Each fold gets at most `most` findings, with scores of at least `least`. None if no fold has
    graphs that differ.
    """
    folds, figures = _folds(outcome), []
    for fold in range(FOLDS):
        training, tried = outcome.among(folds != fold), outcome.known & (folds == fold)
        whole = Strata(training, np.zeros_like(first))
        significant = holders.only(partial(_reaching, whole.scorer(), least))
        found = islice(picks(significant, Strata(training, first), least), most)
        groups, means = np.zeros(len(folds), np.int64), whole.means[:1]
        for pick in found:
            groups, means = _split(groups, means, pick.holds, training)
        for column in range(len(outcome.directions)):
            actual, predicted = outcome.column(column)[tried], means[groups[tried], column]
            if len(actual) and actual.min() < actual.max():
                figures.append((_correlation if measured else _area)(actual, predicted.round(12)))
    return round(float(np.mean(figures)), 3) if figures else None


def _folds(outcome: Outcome) -> Numbers:
    """Each gets its share of every class. A hash keeps the order of the input from mattering."""
    bits = np.arange(1, len(outcome.known) + 1, dtype=np.uint64) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ bits >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    order = np.lexsort((bits, outcome.values, outcome.columns, outcome.known))
    folds = np.empty(len(order), np.uint32)
    folds[order] = np.arange(len(order)) % FOLDS
    return folds


def _reaching(scorer: _kernel.Scorer, least: float, lists: Lists) -> Flags:
    return np.abs(lists.scores(scorer)[0]) >= least


def _split(
    groups: np.ndarray, means: Reals, holds: Flags, training: Outcome
) -> tuple[np.ndarray, Reals]:
    """The groups of all graphs after one more finding, and each group's mean in each column."""
    halves, groups = np.unique(2 * groups + holds, return_inverse=True)
    shape = len(halves), means.shape[1]
    cells = groups * shape[1] + training.columns
    sums = np.bincount(cells, training.values, shape[0] * shape[1]).reshape(shape)
    sizes = np.bincount(groups, training.known, shape[0])[:, None]
    return groups, (sums + _PRIOR * means[halves // 2]) / (sizes + _PRIOR)


def _area(members: Reals, predicted: Reals) -> float:
    """The chance that a member of the class is ranked above another graph. A tie counts half."""
    count = members.sum()
    wins = ranks_of(predicted)[members > 0].sum() - count * (count + 1) / 2
    return float(wins / (count * (len(members) - count)))


def _correlation(actual: Reals, predicted: Reals) -> float:
    if predicted.min() == predicted.max():
        return 0.0
    return float(np.corrcoef(ranks_of(actual), ranks_of(predicted))[0, 1])
