"""The part of a case that goes by scores and corrections: what to expect, and how to compare it."""

import math

from brute_force.findings import Outcomes, chi_squared_p, fifths, significant, split
from brute_force.outlines import is_outline

OPTIONS = "by", "distinct", "adjust_for", "shuffles", "seed"


class Passed(dict):
    """The patterns that pass --max-p, with the highest p-value that would."""

    level = 1.0


def passed(oracle, kind, options, given):
    """`given` are the options that the oracle knows."""
    if "max_p" not in given:
        return Passed(oracle.mine(kind, **given))
    unfiltered = {k: v for k, v in given.items() if k not in ("max_p", "max_complement")}
    tested = {form: found.where for form, found in oracle.mine(kind, **unfiltered).items()}
    outcomes = Outcomes(oracle.classes, options.get("focus"))
    how = {name: options[name] for name in ("shuffles", "seed") if name in options}
    kept, level = significant(
        outcomes, tested, given["max_p"], finds_support="min_support" not in given, **how
    )
    if "adjust_for" in options and "distinct" not in options:
        score = outcomes.scorer(first_strata(oracle, options))
        kept = {form for form in kept if chi_squared_p(score(tested[form])[0]) <= level}
    others = oracle.mine(kind, **{k: v for k, v in given.items() if k != "max_p"})
    result = Passed({form: found for form, found in others.items() if form in kept})
    result.level = level
    return result


def first_strata(oracle, options):
    sizes = [len(labels) for labels, _ in oracle.graphs]
    return fifths(sizes) if "adjust_for" in options else [0] * len(sizes)


def scores(case):
    outcomes = Outcomes(case.oracle.classes, case.options.get("focus"))
    score = outcomes.scorer(first_strata(case.oracle, case.options))
    return {form: score(found.where)[0] for form, found in case.expected.items()}


def compare_scores(found, case):
    expected = scores(case)
    for form, pattern in found.items():
        assert math.isclose(pattern.score, expected[form], rel_tol=1e-8, abs_tol=1e-12), form


def compare_distinct(found, sure, case):
    """Each pick scores as much as any pattern could at its turn, and no smaller one does."""
    oracle, options, every = case.oracle, case.options, case.expected
    outcomes, strata = Outcomes(oracle.classes, options.get("focus")), first_strata(oracle, options)
    if options.get("rings") == "all":
        outlines = {
            form
            for form in every
            if is_outline(form, [oracle.graphs[at] for at in every[form].where])
        }
        assert not outlines & found.keys(), "an outline is picked"
        sure = sure - outlines
    picks, covered = sorted(found, key=lambda form: found[form].rank), set()
    for rank, form in enumerate(picks, 1):
        score, holders = outcomes.scorer(strata), every[form].where.keys()
        own, column, above = score(holders)
        merits = ((score(every[other].where)[0], -case.kind.level(other)) for other in sure)
        assert all(merit <= (own, -case.kind.level(form)) for merit in merits), (
            f"{form} is not the best"
        )
        assert own and chi_squared_p(own) <= every.level, f"{form} adds too little"
        assert math.isclose(found[form].score, own, rel_tol=1e-8), form
        assert (found[form].rank, found[form].new_graphs) == (rank, len(holders - covered))
        assert found[form].points_to == _direction(outcomes, column, above), form
        strata, covered = split(strata, holders), covered | holders
    assert len(picks) <= options["distinct"]
    if len(picks) < options["distinct"]:
        score = outcomes.scorer(strata)
        best = max((score(every[form].where)[0] for form in sure), default=0)
        assert not best or chi_squared_p(best) > every.level, "it stopped too early"


def _direction(outcomes, column, above):
    if outcomes.measured:
        return "higher" if above else "lower"
    name = outcomes.tested[column]
    others = outcomes.sizes.keys() - {name}
    return name if above else others.pop() if len(others) == 1 else f"not {name}"
