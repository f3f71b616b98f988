"""`oofsg explain`, its function, and the report of findings."""

import csv
import random
import re
import shlex
from html import escape
from pathlib import Path
from unittest import mock

import pytest

import oofsg
from cases import TREE_KINDS, cramped, kind_id, records
from commands import oofsg_command, write_graphs
from oofsg.base.errors import TooLittleMemoryError
from planted import causes_in, planted, stopped_often, with_classes
from runs import stopping_at, text

ROOT = Path(__file__).parents[2]
ALERTS = ROOT / "examples" / "alerts.csv"

pytestmark = pytest.mark.filterwarnings("ignore:size alone explains")


def in_turn(run):
    return sorted(run, key=lambda pattern: pattern.rank)


def page_of(run, folder):
    run.report(folder / "page.html")
    return (folder / "page.html").read_text()


def findings_of(page):
    return re.findall(r'<li id="finding\d+".*?</div></li>', page, re.S)


def allowance(work):
    return mock.patch.multiple(
        "oofsg.mining.selection.explaining", ALLOWANCE=work, ALLOWANCE_A_GRAPH=0
    )


@pytest.mark.parametrize("seed", range(4))
def test_planted_causes_come_back_once_each_and_nothing_else_does(seed):
    run = oofsg.explain(with_classes(200, seed), max_edges=4)
    assert sorted(map(causes_in, run)) == [["P"], ["Q"]]
    assert [each.points_to for each in run] == ["active"] * 2
    first, second = in_turn(run)
    assert second.new_graphs == len(set(second.graph_ids()) - set(first.graph_ids()))
    assert 0.85 < run.held_out < 1


def test_planted_causes_of_values_and_of_several_classes():
    (graphs, held), chance = planted(200), random.Random(1)
    values = [2 * ("P" in own) - 2 * ("Q" in own) + chance.gauss(0, 1) for own in held]
    run = oofsg.explain(records(graphs), classes=values, value_column="y", max_edges=4)
    assert {causes_in(each)[0]: each.points_to for each in run} == {"P": "higher", "Q": "lower"}
    assert 0.5 < run.held_out < 0.85
    run = oofsg.explain(records(graphs, [(own or "-")[0] for own in held]), max_edges=4)
    assert list(map(causes_in, in_turn(run))) == [["P"], ["Q"]]
    assert in_turn(run)[0].points_to == "P"


def test_held_out_graphs_show_that_chance_findings_predict_nothing():
    """With no correction to speak of, the picks fit their own graphs, and no others."""
    graphs, chance = planted(200)[0], random.Random(1)
    with mock.patch("oofsg.results.classes.ClassTest.level", return_value=1):
        run = oofsg.explain(records(graphs, chance.choices("ab", k=200)), max_edges=4, distinct=8)
    assert 0.38 < run.held_out < 0.62


def test_the_size_limit_depends_on_the_graphs_alone(tmp_path):
    graphs = with_classes(120)
    with allowance(15_000):
        run = oofsg.explain(graphs, threads=1)
        with cramped():
            tight = oofsg.explain(graphs, threads=2)
        with pytest.raises(oofsg.Stopped), stopping_at(8):
            oofsg.explain(graphs, store=tmp_path)
        stopped, _ = stopped_often(tmp_path, oofsg.Store.resume)
    assert 2 <= run.settings["max_edges"] < 6
    for other in tight, stopped:
        assert (text(other), other.settings, other.held_out) == (
            text(run),
            run.settings,
            run.held_out,
        )
    limited = oofsg.mine(graphs, max_p=0.05, distinct=10, max_edges=run.settings["max_edges"])
    assert (text(limited), limited.min_support) == (text(run), run.min_support)


def test_the_manual_shows_what_the_command_prints():
    pytest.importorskip("rdkit")
    manual = (ROOT / "docs" / "findings.md").read_text()
    command, shown = re.search(r"```console\n\$ oofsg (.*?) -q\n(.*?)```", manual, re.S).groups()
    result = oofsg_command(*shlex.split(command), cwd=ROOT)
    assert result.stdout == shown
    assert result.stderr.endswith(re.search(r"```text\n(.*?)```", manual, re.S)[1])


def test_the_summary_prints_a_command_that_gives_the_same():
    pytest.importorskip("rdkit")
    result = oofsg_command("explain", ALERTS, "--class-column", "toxic", "--to", "csv")
    words = shlex.split(re.search("The same as: oofsg (.*)", result.stderr)[1])
    assert oofsg_command(*words).stdout == result.stdout
    rows = list(csv.DictReader(result.stdout.splitlines()))
    assert list(rows[0])[-4:] == ["score", "rank", "points_to", "new_graphs"]
    assert [(row["rank"], row["points_to"]) for row in rows] == [("1", "yes"), ("2", "yes")]


def test_users_text_stays_text(tmp_path):
    label, name = "<b>&", "=1+<i>"
    graphs = [(["A", label], [(0, 1, "x")]), (["A"], [])] * 12
    path, classes = write_graphs(tmp_path / "<u>.txt", graphs), tmp_path / "classes.txt"
    classes.write_text(f"{name}\nother\n" * 12)
    words = "explain", path, "--classes", classes, "-q"
    assert label in oofsg_command(*words).stdout
    assert f',"\'{name}",12\n' in oofsg_command(*words, "--to", "csv").stdout
    page = oofsg_command(*words, "--to", "html").stdout
    assert f"Points to class {escape(name)}" in page
    assert f"<h1>{escape('<u>.txt')}: 1 pattern" in page
    assert not re.search("<u>|<i>[^<]|<b>&", page)


@pytest.mark.parametrize("distinct", [None, 10])
def test_the_report_opens_with_the_distinct_findings(tmp_path, distinct):
    pytest.importorskip("rdkit")
    run = oofsg.mine(ALERTS, class_column="toxic", max_p=0.05, rings="all", distinct=distinct)
    page = page_of(run, tmp_path)
    nitro, epoxide = findings_of(page)
    assert "[#7]=!@[#8]" in nitro
    assert "100% are in class yes, against 20% without" in nitro
    assert re.search(r"<details><summary>\d+ near-copies", nitro)
    assert "It adds 16 molecules" in epoxide
    assert all(each.count("<use href=") == 3 and "#97a1b2" in each for each in (nitro, epoxide))
    assert page.index("alerts.csv") < page.index(nitro) < page.index('id="gallery"')
    assert page.index("<footer><details>") < page.index('id="levels"')


@pytest.mark.parametrize(
    "kind",
    [{}, {"directed": True}, {"linear": True}, *TREE_KINDS],
    ids=lambda kind: kind_id(kind) if "trees" in kind else str(kind),
)
def test_findings_in_any_graphs_are_marked_in_examples(tmp_path, kind):
    path = [(0, 1, "x"), (1, 2, "x"), (0, 3, "x")]
    graphs = [(["A", "M", end, "D"], path) for end in "BC"] * 12
    classes = [labels[2] for labels, _ in graphs]
    run = oofsg.explain(records(graphs, classes), **kind)
    (finding,) = findings_of(page_of(run, tmp_path))
    assert finding.count('stroke="#ffb000"') == 2


def test_a_report_with_too_little_memory_for_findings_says_so(tmp_path):
    run = oofsg.mine(with_classes(40), 8)
    with mock.patch("oofsg.results.leading.SCORE_BYTES", 10**12):
        page = page_of(run, tmp_path)
    assert "no distinct findings" in page
    assert page.count("<article") == len(run)
    with (
        mock.patch("oofsg.results.significance.SCORE_BYTES", 10**12),
        pytest.raises(TooLittleMemoryError, match="to mine and to score"),
    ):
        oofsg.explain(with_classes(40))


def test_the_transformer_takes_the_same_choices():
    pytest.importorskip("sklearn")
    from oofsg.sklearn import SubgraphFeatures

    (graphs, held), chance = planted(150), random.Random(1)
    features = SubgraphFeatures(None, max_p=0.05, distinct=10, max_edges=3)
    columns = sorted([int(name in own) for own in held] for name in "PQ")
    for y in [bool(own) for own in held], [len(own) + chance.random() for own in held]:
        assert sorted(features.fit_transform(records(graphs), y).T.toarray().tolist()) == columns
    with pytest.raises(oofsg.UsageError, match="Give them as y"):
        SubgraphFeatures(None, top=2, by="score").fit(records(graphs))
