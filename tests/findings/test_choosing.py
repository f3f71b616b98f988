"""The ways of choosing by class or value. The mixed random cases hold them to their definitions on
small graphs; these tests take enough graphs for the bounds and the corrections to bite."""

import random
import warnings
from unittest import mock

import networkx
import numpy as np
import pytest

import oofsg
from brute_force.findings import Outcomes, fifths, significant
from cases import cramped, records
from oofsg import _kernel
from oofsg.base.graph import Graph
from oofsg.matching.ring_sizes import OutlineFinder
from planted import planted, stopped_often, with_classes
from runs import text

GRAPHS = with_classes(90)
CHOICES = [
    {"max_p": 0.05},
    {"max_p": 0.05, "closed": True, "max_vertices": 4},
    {"max_p": 0.05, "shuffles": 40, "max_edges": 4},
    {"max_p": 0.05, "adjust_for": [0, 1, 2] * 30, "max_edges": 4},
    {"max_p": 0.05, "distinct": 5, "max_edges": 4},
    {"top": 12, "by": "score"},
]
choices = pytest.mark.parametrize("options", CHOICES, ids=" ".join)


def table(run):
    return text(run), [(each.p_adjusted, each.score, each.rank, each.parent_id) for each in run]


def holders(pattern):
    return {int(name[1:]) for name in pattern.graph_ids()}


def visited(run):
    return sum(level.candidates for level in run.levels)


def outcomes_of(kind, held, chance):
    """Some graphs have none."""
    draw = {
        "two": lambda own: "ab"[bool(own) != (chance.random() < 0.2)],
        "three": lambda own: own[0] if own and chance.random() < 0.8 else chance.choice("PQx"),
        "values": lambda own: round(len(own) + chance.gauss(0, 0.7), 1),
    }[kind]
    return [draw(own) if at % 11 else None for at, own in enumerate(held, 1)]


@pytest.fixture(scope="module", params=["two", "three", "values"])
def case(request, tmp_path_factory):
    """A store, its outcomes, its graphs' sizes, and the holders of all small patterns in order."""
    graphs, held = planted(70, size=7)
    outcomes = outcomes_of(request.param, held, random.Random(2))
    values = {"value_column": "value"} if request.param == "values" else {}
    with oofsg.Store(tmp_path_factory.mktemp("store")) as store:
        with (
            warnings.catch_warnings(action="ignore", category=oofsg.InputWarning),
            mock.patch("oofsg.readers.core.batching.SHARD_ROWS", 500),
        ):
            store.add(records(graphs), classes=outcomes, **values)
        every = {each.code: holders(each) for each in store.mine(1, max_edges=4)}
        yield store, Outcomes(outcomes), [len(labels) for labels, _ in graphs], every


@pytest.mark.parametrize("adjust_for", [None, "size"])
def test_the_best_scores_are_those_of_all_patterns(case, adjust_for):
    store, outcomes, sizes, every = case
    score = outcomes.scorer(adjust_for and fifths(sizes))
    best = sorted(every, key=lambda code: -score(every[code])[0])[:15]
    run = store.mine(top=15, by="score", max_edges=4, adjust_for=adjust_for)
    assert [each.code for each in run] == [code for code in every if code in best]
    assert [each.score for each in run] == pytest.approx([score(every[p.code])[0] for p in run])
    assert sum(level.frequent for level in run.levels) < len(every) / 2


def test_any_run_has_scores_in_python(case):
    store, outcomes, _, every = case
    run, score = store.mine(8, max_edges=2), outcomes.scorer()
    assert [each.score for each in run] == pytest.approx([score(every[p.code])[0] for p in run])


@pytest.mark.parametrize("more", [{}, {"min_edges": 2}, {"top": 3}], ids=str)
def test_tarones_support_gives_the_result_of_that_support(case, more):
    store, outcomes, _, every = case
    supports = [
        len(own) for code, own in every.items() if code.count("(") >= more.get("min_edges", 1)
    ]
    least = outcomes.tarone(supports, 0.2)
    run = store.mine(max_p=0.2, max_edges=4, **more)
    assert run.min_support == run.settings["min_support"] == least > 3
    assert table(run) == table(store.mine(least, max_p=0.2, max_edges=4, **more))
    assert len(run)


@pytest.mark.parametrize("min_support", [None, 6])
def test_shuffles_follow_the_definition(case, min_support):
    store, outcomes, _, every = case
    if outcomes.measured:
        with pytest.raises(oofsg.UsageError, match=r"--shuffles needs classes.*--threshold"):
            store.mine(min_support, max_p=0.1, shuffles=29)
        return
    tested = {code: own for code, own in every.items() if len(own) >= (min_support or 3)}
    minima = outcomes.minima(tested.values(), 29, 7)
    run = store.mine(min_support, max_p=0.11, shuffles=29, seed=7, max_edges=4)
    assert {each.code for each in run} == significant(outcomes, tested, 0.11, shuffles=29, seed=7)[
        0
    ]
    for each in run:
        as_low = sum(least <= each.p_value * (1 + 1e-9) for least in minima)
        assert each.p_adjusted == pytest.approx(max(each.p_value, (as_low + 1) / 30))
    assert len(run)


KINDS = [
    {"induced": True},
    {"induced": True, "rings": "all"},
    {"shape": "clique"},
    {"rings": "all"},
    {"min_connectivity": 2},
    {"min_connectivity": 2, "closed": True},
    {"directed": True, "closed": True},
    {"linear": True, "max_edges": 3},
    {"containing": records([(["A", "B"], [(0, 1, "x")])])},
]


@pytest.mark.parametrize("kind", KINDS, ids=" ".join)
@pytest.mark.long
def test_each_kind_gives_what_a_search_of_everything_does(kind, tmp_path):
    """One class has a complete graph of four. Most codes that lead to it are not induced."""
    chance, graphs = random.Random(1), []
    for at in range(40):
        pairs = {(a, b) for b in range(6) for a in range(b) if chance.random() < 0.25}
        pairs |= {(a, b) for b in range(4) for a in range(b) if at % 2 and at > 6}
        graphs.append(([*"ABAB", *chance.choices("ABC", k=2)], [(*pair, "x") for pair in pairs]))
    with oofsg.Store(tmp_path) as store:
        store.add(records(graphs, "ab" * 20))
        every = sorted(store.mine(1, **kind), key=lambda each: -each.score)
        assert set(store.mine(top=6, by="score", **kind)) == set(every[:6])
        for more in {}, {"shuffles": 39}:
            found = store.mine(max_p=0.05, **more, **kind)
            given = store.mine(1 if more else found.min_support, max_p=0.05, **more, **kind)
            assert table(found) == table(given)
            assert len(found)


def test_shuffles_beyond_one_group_and_lists_beyond_one_byte():
    """The kernel counts in four bits, then in bytes, and takes 512 shuffles at a time."""
    classes = ["ab"[at % 3 == 0] for at in range(600)]
    graphs = [(["A", "BC"[at < 330]], [(0, 1, "x")]) for at in range(600)]
    run = oofsg.mine(records(graphs, classes), 1, shuffles=520)
    expected = Outcomes(classes).minima([range(330)], 520, 0)
    assert run._stored._record().shuffled == pytest.approx(expected)


def test_finding_the_support_costs_little_more_than_being_given_it():
    found = oofsg.mine(GRAPHS, max_p=0.05)
    assert visited(found) <= 1.3 * visited(oofsg.mine(GRAPHS, found.min_support, max_p=0.05))


def test_ties_with_the_best_score_do_not_grow():
    """Every part of the star tells the classes apart, and it has millions."""
    star = ["hub", *map(str, range(22))], [(0, leaf, "x") for leaf in range(1, 23)]
    graphs = records([star, (["A", "B"], [(0, 1, "x")])] * 5, "ab" * 5)
    run = oofsg.mine(graphs, top=30, by="score")
    assert [each.score for each in run] == [9] * 30
    assert visited(run) < 5000


@pytest.mark.parametrize("kind", [{}, {"linear": True}])
def test_a_supergraph_with_a_low_score_still_shows_that_a_pattern_is_not_closed(kind):
    """A-B scores well by the other class, but in the focus it is only a part of A-B-C."""
    edge, path = [(0, 1, "x")], [(0, 1, "x"), (1, 2, "x")]
    graphs = [(list("ABC"), path)] + [(list("DE"), edge)] * 5 + [(list("AB"), edge)] * 6
    asked = {"focus": "a", "closed": True, "top": 2, "by": "score", **kind}
    run = oofsg.mine(records(graphs, "a" * 6 + "b" * 6), **asked)
    assert [sorted(each.vertex_labels) for each in run] == [list("DE"), list("ABC")]


@pytest.mark.long
@pytest.mark.parametrize(
    "more", [{}, {"shape": "tree"}, {"min_edges": 0}, {"max_edges": 3}], ids=str
)
@pytest.mark.parametrize("focus", ["active", "idle"])
def test_the_best_closed_patterns_of_a_focus_are_those_of_the_full_result(focus, more):
    asked = {"focus": focus, "closed": True, **more}
    every = oofsg.mine(GRAPHS, 2, **asked)
    for top in 1, 8, 40:
        best = sorted(sorted(every, key=lambda each: -each.score)[:top], key=lambda each: each.id)
        run = oofsg.mine(GRAPHS, 2, top=top, by="score", **asked)
        assert [each.code for each in run] == [each.code for each in best]
        if top == 1 and not more:
            assert visited(run) < visited(every) / 2


@choices
@pytest.mark.long
def test_the_layout_changes_nothing(options):
    with cramped(), mock.patch("oofsg.matching.graph_lists.BYTES_AT_ONCE", 100):
        tight = table(oofsg.mine(GRAPHS, threads=2, **options))
    assert tight == table(oofsg.mine(GRAPHS, threads=1, **options))
    assert tight[0]


@choices
def test_a_run_that_is_stopped_again_and_again(options, tmp_path):
    with oofsg.Store(tmp_path) as store:
        store.add(GRAPHS)
    run, stops = stopped_often(tmp_path, lambda store: store.mine(**options))
    assert stops > 2
    assert table(run) == table(oofsg.mine(GRAPHS, **options))


def test_strata_from_a_column_remove_a_confounded_finding(tmp_path):
    """One laboratory has most actives, and writes its molecules with a chlorine."""
    pytest.importorskip("rdkit")
    rows = [("CCCl", "A", at % 10 < 8) for at in range(60)]
    rows += [("CCO", "B", at % 10 < 2) for at in range(60)]
    path = tmp_path / "assay.csv"
    path.write_text("smiles,lab,active\n" + "".join(f"{a},{b},{c:d}\n" for a, b, c in rows))
    options = {"max_p": 0.05, "distinct": 3}
    assert len(oofsg.mine(path, class_column="active", store=tmp_path / "store", **options)) == 1
    for strata in "lab", 2, [lab for _, lab, _ in rows]:
        assert not oofsg.mine(path, class_column="active", adjust_for=strata, **options)
    with oofsg.Store(tmp_path / "store") as store:
        assert not store.mine(adjust_for="lab", **options)
        with pytest.raises(oofsg.InputError, match=r'no column "site" for --adjust-for.*"lab"'):
            store.mine(adjust_for="site", **options)
        with pytest.raises(oofsg.UsageError, match="each of the 120 graphs, and has 2"):
            store.mine(adjust_for=["A", "B"], **options)
        with pytest.warns(oofsg.InputWarning, match="120 strata of 120 graphs"):
            store.mine(adjust_for=np.arange(120), **options)
        path.write_text("smiles,lab,active\n")
        with pytest.raises(oofsg.UsageError, match="has changed since its import"):
            store.mine(adjust_for="lab", **options)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"min_support": 2, "by": "score"}, "Add --top K"),
        ({"distinct": 3}, "--max-p 0.05 needs none"),
        ({"max_p": 0.05, "shuffles": 18}, "Give at least --shuffles 19"),
        ({"max_p": 0.05, "maximal": True}, "still need -s"),
        ({"max_p": 0.05, "focus": "active"}, "leave out --focus"),
        ({"top": 3, "by": "score", "measure": "mni"}, "--by score is about graphs"),
        ({"max_p": 0.05, "adjust_for": 1.5}, "--adjust-for takes"),
    ],
)
def test_refusals(options, words):
    with pytest.raises(oofsg.UsageError, match=words):
        oofsg.mine(GRAPHS, **options)


@pytest.mark.filterwarnings("ignore::oofsg.InputWarning")
def test_graphs_with_no_classes_or_only_one():
    graphs = [networkx.path_graph(3)] * 8
    with pytest.raises(oofsg.UsageError, match="--by score needs graphs with classes"):
        oofsg.mine(graphs, top=1, by="score")
    assert not oofsg.explain(graphs, classes=["a"] * 8)
    assert [each.score for each in oofsg.mine(graphs, top=5, by="score", classes=["a"] * 8)] == [
        0,
        0,
    ]


def test_the_kernel_checks_its_arrays():
    def numbers(*values):
        return np.array(values, np.uint32)

    one = np.ones(1)
    scorer = _kernel.Scorer(numbers(0), numbers(0), one, one, one, one)
    for call in (
        lambda: _kernel.Scorer(numbers(1), numbers(0), one, one, one, one),
        lambda: scorer.of(numbers(0, 1), numbers(1)),
        lambda: scorer.of(numbers(0, 2), numbers(0)),
        lambda: scorer.of(numbers(1, 0), numbers(0)),
        lambda: _kernel.lower_tables(numbers(0, 1), numbers(0), numbers(0), 0, b"short", one),
        lambda: _kernel.shuffled_classes(numbers(0, 1), 0, 0, 0, 513),
    ):
        with pytest.raises(_kernel.BadData):
            call()


def test_the_keys_of_a_mapping_are_not_taken_for_strata():
    graphs = [Graph(name, [*"ab"], [*"CO"], [(0, 1, "-")]) for name in "gh"]
    with pytest.raises(oofsg.UsageError, match="not a mapping"):
        oofsg.explain(graphs, classes=[*"ab"], adjust_for={"g": 1, "h": 1})


def test_an_outline_is_one_beside_a_separate_vertex_too():
    """Each edge of a wheel's rim lies on a triangle, so the rim alone is an outline."""
    rim = [(at, (at + 1) % 4, "-") for at in range(4)]
    wheel = Graph("wheel", [*"abcdef"], [*"CCCCNO"], [*rim, *((at, 4, "-") for at in range(4))])
    run = oofsg.mine([wheel], 1, induced=True, unconnected=True, max_vertices=5)._stored
    finder = OutlineFinder(run.matcher)
    outlines = {
        "".join(sorted(block.patterns.describe(index)[0]))
        for block in run.blocks()
        for index in finder.outlines(block.patterns, block.mask)
    }
    assert outlines == {"CCCC", "CCCCO"}
