"""Supports by class, p-values, and the filters that use them, against their definitions."""

import contextlib
import csv
import itertools
import math
import random
import shutil
from collections import Counter
from pathlib import Path
from unittest import mock

import networkx
import numpy as np
import pandas
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import fisher_exact
from scipy.stats.contingency import odds_ratio as scipy_odds

import brute_force
import oofsg
from cases import collections, cramped, examples, form_of, mine, records
from oofsg.execution.clock import Clock
from oofsg.results.classes import fisher, odds_ratio


def scipy_p(hits, members, holders, graphs):
    table = [[hits, members - hits], [holders - hits, graphs - members - holders + hits]]
    return fisher_exact(table).pvalue


def test_every_small_table():
    for graphs in 1, 2, 7, 12:
        for members, holders in itertools.product(range(graphs + 1), repeat=2):
            for hits in range(max(0, members + holders - graphs), min(members, holders) + 1):
                table = hits, members, holders, graphs
                assert fisher(*table) == pytest.approx(scipy_p(*table), rel=1e-10), table


@pytest.mark.parametrize("graphs", [188, 41_127, 2_000_000])
def test_large_tables(graphs):
    chance = random.Random(graphs)
    for _ in range(60):
        # A margin of one half makes tables on both sides equally likely.
        members, holders = (
            chance.choice([graphs // 2, chance.randint(1, graphs), chance.randint(1, 100)])
            for _ in "ab"
        )
        mean = members * holders / graphs
        hits = round(mean + chance.gauss(0, chance.choice([0.3, 2, 10])) * math.sqrt(mean + 1))
        hits = min(max(hits, 0, members + holders - graphs), members, holders)
        table = hits, members, holders, graphs
        assert fisher(*table) == pytest.approx(scipy_p(*table), rel=1e-7, abs=1e-290), table


def by_definition(graphs, classes, support, focus, closed, max_complement, max_p):
    """Each pattern's supports by class and both p-values; and its support where -s counts."""
    counted = [g for g, name in zip(graphs, classes, strict=True) if focus in (None, name)]
    frequent = brute_force.mine(counted, support, "undirected", delta="0" if closed else None)
    sizes = Counter(filter(None, classes))
    tested = [focus] if focus else list(sizes)
    if len(sizes) == 2:
        tested = tested[:1]
    kept = {}
    for pattern in frequent:
        holds = (pattern in brute_force.subgraphs(graph, "undirected") for graph in graphs)
        row = Counter(itertools.compress(classes, holds))
        holders = row.total() - row[None]
        p = min(fisher(row[name], sizes[name], holders, sizes.total()) for name in tested)
        adjusted = min(1, p * len(frequent) * len(tested))
        rare = max_complement is None or holders - row[focus] <= max_complement
        if rare and (max_p is None or adjusted <= max_p):
            kept[pattern] = row.total(), {name: row[name] for name in sizes}, p, adjusted
    return kept, frequent


@examples(70)
@given(collections(), collections(), st.randoms(use_true_random=True))
@pytest.mark.long
def test_filters_follow_their_definitions(first, second, chance):
    graphs = (first * 9)[:9] + (second * 9)[:9]
    strays = chance.choice([["a", "b"], ["c"], ["c", None], [None]])
    classes = [chance.choice(strays) if at % 8 == 7 else "ab"[at // 9] for at in range(18)]
    focus = chance.choice([None, "a", "b"])
    wanted = {
        "focus": focus,
        "closed": chance.random() < 0.5,
        "max_complement": chance.choice([None, 0, 3]) if focus else None,
        "max_p": chance.choice([None, 0.05, 0.5]),
    }
    support, top = chance.randint(1, 5), chance.choice([None, 3])
    expected, counted = by_definition(graphs, classes, support, **wanted)
    with mock.patch("oofsg.matching.matcher.MOST_HITS", 100):
        run = mine(graphs, support, classes=classes, **wanted)
        assert {form_of(pattern) for pattern in run} == expected.keys()
        order = list(map(form_of, run))
        if top:
            run = mine(graphs, support, classes=classes, top=top, **wanted)
            best = sorted(order, key=lambda form: -counted[form])[:top]
            assert list(map(form_of, run)) == [form for form in order if form in best]
        filtered = wanted["max_p"] is not None or wanted["max_complement"] is not None
        for pattern in run:
            total, row, p, adjusted = expected[form_of(pattern)]
            assert (pattern.support, pattern.class_supports) == (total, row)
            assert len(list(pattern.graph_ids())) == total
            assert pattern.p_value == pytest.approx(p)
            if top and not filtered:
                one = focus or len(row) == 2
                adjusted = min(1, p * len(run) * (1 if one else len(row)))
            assert pattern.p_adjusted == pytest.approx(adjusted)


def test_mutag_against_scipy(data):
    classes = {graph.name: graph.graph["class"] for graph in oofsg.read(data / "tu/MUTAG")}
    run = oofsg.mine(data / "tu/MUTAG", "20%", max_edges=6)
    significant = []
    for pattern in run:
        row = Counter(classes[name] for name in pattern.graph_ids())
        assert +Counter(pattern.class_supports) == row
        p = scipy_p(row["1"], run.classes["1"], pattern.support, len(classes))
        assert pattern.p_value == pytest.approx(p, rel=1e-9)
        significant += [pattern.code] * bool(p * len(run) <= 0.01)
    assert 0 < len(significant) < len(run)
    filtered = oofsg.mine(data / "tu/MUTAG", "20%", max_edges=6, max_p=0.01)
    assert [pattern.code for pattern in filtered] == significant


def test_a_run_that_is_stopped_while_it_weighs_classes(tmp_path):
    chance, chain = random.Random(2), [(at, at + 1, "x") for at in range(7)]
    labels = [chance.choices("CCN" if at % 2 else "CCCCO", k=8) for at in range(40)]
    graphs = records([(each, chain) for each in labels], ["a", "b"] * 20)
    wanted = {"focus": "b", "max_complement": "10%", "max_p": 0.5, "closed": True, "top": 4}

    def rows(run):
        return [(p.code, p.support, p.class_supports, p.p_adjusted) for p in run]

    def save_and_stop(self):
        if stages[-1] == "classes":
            stages.append("stopped")
            raise oofsg.Stopped("Stopped.")

    stages, run = [], None
    with cramped():
        expected = rows(oofsg.mine(graphs, 3, **wanted))
        with (
            mock.patch("oofsg.progress.events.Progress.start", lambda _, s, *__: stages.append(s)),
            mock.patch.object(Clock, "checkpoint_due", return_value=True),
            mock.patch.object(Clock, "saved", save_and_stop),
        ):
            while run is None and len(stages) < 1000:
                with contextlib.suppress(oofsg.Stopped):
                    run = oofsg.mine(graphs, 3, store=tmp_path / "store", **wanted)
    assert stages.count("stopped") > 2
    assert rows(run) == expected != []


def named_graphs():
    graphs = [networkx.path_graph(size) for size in (3, 2, 3)]
    for graph, name, kind in zip(graphs, "xyz", (1, 0, 1), strict=True):
        graph.graph.update(name=name, kind=kind)
    return graphs


@pytest.mark.parametrize(
    "given",
    [
        {"class_column": "kind"},
        {"classes": [1, 0, 1]},
        {"classes": np.array([1, 0, 1])},
        {"classes": pandas.Series([1, 0, 1], index=[9, 8, 7])},
        {"classes": {"y": 0, "z": 1, "x": 1}},
        {"classes": pandas.Series({"y": 0, "z": 1, "x": 1})},
    ],
)
def test_classes_from_a_program(tmp_path, given):
    expected = [{"0": 1, "1": 2}, {"0": 0, "1": 2}]
    with mock.patch("oofsg.readers.core.batching.SHARD_ROWS", 7):
        assert [p.class_supports for p in oofsg.mine(named_graphs(), 1, **given)] == expected
    with oofsg.Store(tmp_path / "store") as store:
        store.add(named_graphs(), **given)
        assert [p.class_supports for p in store.mine(1)] == expected


def test_a_store_tells_other_classes_from_the_same(tmp_path):
    (path := tmp_path / "g.txt").write_text("t # 0\nv 0 C\nt # 1\nv 0 C\n")
    for _ in range(2):
        assert oofsg.mine(path, 1, classes=["a", None], store=tmp_path / "s").classes == {"a": 1}
    with pytest.raises(oofsg.StoreError, match="other graphs"):
        oofsg.mine(path, 1, classes=["a", "b"], store=tmp_path / "s")


@pytest.mark.parametrize(
    ("extra", "given", "message"),
    [
        ([], {"classes": [1, 0]}, "3 graphs, but classes has 2 items"),
        ([], {"classes": [1, 0, 1, 0]}, "3 graphs, but classes has 4 items"),
        ([], {"classes": {"x": 1, "y": 0}}, 'graph "z" has no class'),
        ([], {"classes": 3}, "a path, a mapping or a sequence"),
        ([], {"classes": np.zeros((3, 2))}, "one class for each graph"),
        ([], {"classes": [1, 0, 1], "class_column": "kind"}, "only one of"),
        ([None], {"classes": [1, 0, 1], "skip_invalid": True}, "would shift"),
    ],
)
def test_classes_that_do_not_fit(extra, given, message):
    with pytest.raises(oofsg.Error, match=message):
        oofsg.mine(extra + named_graphs(), 1, **given)


def test_odds_ratios_against_scipy():
    for a, b, c, d in itertools.product([1, 7, 40_000], repeat=4):
        expected = scipy_odds([[a, b], [c, d]], kind="sample")
        found = odds_ratio(a, a + b, a + c, a + b + c + d)
        assert found == pytest.approx((expected.statistic, *expected.confidence_interval()))
    assert odds_ratio(4, 4, 4, 8)[0] == 4.5 * 4.5 / (0.5 * 0.5)
    assert odds_ratio(4, 4, 8, 8) is None


def bonds(ends, classes):
    return records([(["C", end], [(0, 1, "x")]) for end in ends], classes)


@pytest.mark.parametrize(
    ("names", "focus", "of"), [("10", None, "1"), ("ab", None, "a"), ("=b", "=", "'=")]
)
def test_the_odds_come_last_and_name_their_class(tmp_path, names, focus, of):
    graphs = bonds("NNNO" + "NOOO" + "OO", [names[0]] * 4 + [names[1]] * 4 + [None] * 2)
    oofsg.mine(graphs, 2, focus=focus).export(tmp_path / "out.csv", where=True)
    row = next(csv.DictReader((tmp_path / "out.csv").read_text().splitlines()))
    assert list(row)[-5:] == ["graphs", "odds_ratio", "odds_low", "odds_high", "odds_class"]
    assert (row["support"], row["odds_ratio"], row["odds_class"]) == ("4", "9.0", of)


def test_graphs_with_no_class_are_in_no_test_and_no_complement():
    graphs = bonds("NO" * 2 + "O" * 8, ["1", "1", "0", "0"] + [None] * 8)
    assert [(p.support, p.p_value) for p in oofsg.mine(graphs, 2)] == [(2, 1), (10, 1)]
    run = oofsg.mine(graphs, 1, focus="1", max_complement="50%")
    assert (run.settings["max_complement"], [p.support for p in run]) == (1, [2, 10])


def test_runs_that_release_1_chose_wrongly_are_mined_again(tmp_path):
    """Twelve molecules, of which eight have no class. Runs 2 and 3 have a filter by class."""
    fixture = Path(__file__).parents[1] / "fixtures/release-1.0.0/classless.oofsg"
    with oofsg.Store(shutil.copytree(fixture, tmp_path / "store")) as store:
        assert [pattern.p_value for pattern in store.run(1)] == [1, 1, 1]
        assert [run["must_be_mined_again"] for run in store.status()["runs"]] == [False, True, True]
        with pytest.raises(oofsg.StoreError, match="must be mined again"):
            store.run(2)
        again = store.mine(1, max_edges=1, focus="1", max_complement=1)
        assert (again.id, [pattern.support for pattern in again]) == (2, [2, 10])
        assert len(store.resume(3)) == 3
        assert not any(run["must_be_mined_again"] for run in store.status()["runs"])
