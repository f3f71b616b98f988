"""Sets a run against the oracle. Each check raises AssertionError."""

from collections import Counter

from brute_force.taxonomy import count_of_occurrences
from mixed import findings, inexact, motifs
from mixed.drawing import expected


def compare(run, case):
    patterns, options, kind = list(run), case.options, case.kind
    found = {kind.form((each.vertex_labels, each.edges)): each for each in patterns}
    assert run.finished
    assert len(found) == len(patterns) == len(run), "a pattern is there twice"
    sizes = [kind.level(form) for form in found]
    assert sizes == sorted(sizes), "the patterns are not in order of size"
    _compare_parents(patterns, options)
    if "approximate" in options:
        return _compare_bounds(found, case)

    every = case.expected
    by_score = options.get("by") == "score"
    merits = findings.scores(case) if by_score else {form: every[form].support for form in every}
    if options.get("by") == "size":
        merits = {form: len(form["quasi_clique" not in options]) for form in every}
    sure, possible = _top(merits, options.get("top", len(every)), kind)
    assert found.keys() <= possible, f"too many: {found.keys() - possible}"
    if "cover" in options:
        _compare_cover(found, every, sure, case)
    elif "distinct" in options:
        findings.compare_distinct(found, sure, case)
    else:
        assert sure <= found.keys(), f"missing: {sure - found.keys()}"
        assert len(found) == min(len(every), options.get("top", len(every))), "ties of --top"
    if "distinct" not in options and (by_score or "adjust_for" in options):
        findings.compare_scores(found, case)
    for form, pattern in found.items():
        support = len(every[form].where) if "focus" in options else every[form].support
        assert pattern.support == support, f"{form} has {pattern.support}, not {support}"
    if patterns and run.settings["measure"] == "occurrences" and "shuffles" in options:
        motifs.compare_with_chance(run, case)
    if case.lists_graphs and "measure" not in options:
        _compare_graphs(run, found, every, case)
    return None


def _compare_parents(patterns, options):
    """Linear codes renumber vertices as they grow, and codes under --rings have hidden marks."""
    ids = {(each.vertex_labels, each.edges): each.id for each in patterns}
    for pattern in () if options.keys() & {"linear", "rings"} else patterns:
        expected = None
        for size in range(len(pattern.edges)):
            edges = pattern.edges[:size]
            count = 1 + max((max(edge[:2]) for edge in edges), default=0)
            expected = ids.get((pattern.vertex_labels[:count], edges), expected)
        if options.keys() & {"quasi_clique", "unconnected"}:
            begun = inexact.beginnings(pattern.vertex_labels, pattern.edges)
            expected = max((ids[each] for each in begun if each in ids), default=None)
        assert pattern.parent_id == expected, f"the parent of {pattern}"


def _top(merits, top, kind):
    """The patterns that must be among the best, and those that may be: codes settle ties."""
    ranks = {form: (-merit, kind.level(form)) for form, merit in merits.items()}
    if top >= len(merits):
        return set(merits), set(merits)
    last, next_best = sorted(ranks.values())[top - 1 : top + 1]
    sure = {form for form, rank in ranks.items() if rank < next_best}
    return sure, {form for form, rank in ranks.items() if rank <= last}


def _compare_cover(found, every, sure, case):
    """Each pick adds as much as any pattern could, and no smaller one adds as much."""
    focus = case.options.get("focus")
    left = {at for at, name in enumerate(case.oracle.classes) if focus in (None, name)}

    def merit(form):
        return len(left.intersection(every[form].where)), -case.kind.level(form)

    picks = sorted(found, key=lambda form: found[form].cover_rank)
    for rank, form in enumerate(picks, 1):
        assert (found[form].cover_rank, found[form].graphs_added) == (rank, merit(form)[0])
        assert merit(form)[0], f"{form} adds nothing"
        assert all(merit(other) <= merit(form) for other in sure), f"{form} is not the best pick"
        left -= every[form].where.keys()
    assert len(picks) <= min(case.options["cover"], case.options.get("top", len(every)))
    assert picks or not every, "nothing is picked"
    assert len(picks) == case.options["cover"] or not any(merit(form)[0] for form in sure)


def _compare_bounds(found, case):
    """A greedy occurrence spoils at most one of the best packing for each item that it has."""
    by_supports = "delta", "max_support"
    every = expected(case.oracle, {k: v for k, v in case.options.items() if k not in by_supports})
    assert found.keys() <= every.keys(), f"too many: {found.keys() - every.keys()}"
    for form, pattern in found.items():
        items = len(form[case.options["measure"] == "edge-disjoint"]) or 1
        assert pattern.support <= every[form].support <= items * pattern.support, form


def _compare_graphs(run, found, every, case):
    rows = [
        (pattern.id, f"g{at}", count_of_occurrences(own, case.kind))
        for form, pattern in found.items()
        for at, own in every[form].where.items()
    ]
    assert list(run.matches()) == rows, "the occurrences differ"
    for form, pattern in found.items():
        assert list(pattern.graph_ids()) == [f"g{at}" for at in every[form].where], form
        held = Counter(case.oracle.classes[at] for at in every[form].where)
        names = [name for name in case.oracle.sizes if isinstance(name, str)]
        assert pattern.class_supports == {name: held[name] for name in names}, form
