import html
import json
import os
import re
import shutil
import subprocess
from collections import Counter
from pathlib import Path

import pytest
from click.testing import CliRunner

import awkward
import oofsg
from cases import cramped
from oofsg.cli import cli
from oofsg.report import choice

# Opens the report in a frame, works its controls as a user would, and prints what it then shows.
DRIVER = """<!doctype html><meta charset="utf-8"><pre></pre><script>
function drive(page) {
  const form = page.getElementById("controls");
  const shown = () => [...page.querySelectorAll("#gallery article")]
    .filter((card) => card.checkVisibility()).map((card) => Number(card.dataset.id));
  const seen = { first: shown() };
  for (const [step, values] of Object.entries(STEPS)) {
    for (const field of form.querySelectorAll("[name]")) {
      field.value = values[field.name] ?? (field.name === "order" ? "support" : "");
      field.dispatchEvent(new Event("input", { bubbles: true }));
    }
    seen[step] = shown();
  }
  page.querySelector('article[data-id="3"]').click();
  seen.code = page.querySelector("dialog[open] dd").textContent;
  page.querySelector("dialog").close();
  const point = page.querySelector("#plot a");
  point.firstElementChild.dispatchEvent(new MouseEvent("click", { bubbles: true }));
  seen.point = [point.getAttribute("href"), page.querySelector("dialog[open] dd").textContent];
  seen.texts = [...page.querySelectorAll("svg text, td")].map((text) => text.textContent);
  seen.scripts = page.scripts.length;
  seen.fetched = page.defaultView.performance.getEntriesByType("resource").length;
  document.querySelector("pre").textContent = JSON.stringify(seen);
}
</script><iframe src="report.html" onload="drive(this.contentDocument)"></iframe>"""

STEPS = {
    "support": {},
    "large": {"order": "large"},
    "label": {"order": "label", "largest": "0"},
    "frequent": {"support": "5"},
    "sized": {"smallest": "1", "largest": "1"},
    "significant": {"p": "0.2"},
    "exact": {"labels": "=1+1"},
    "several": {"labels": "01, LOO"},
    "commonest": {"commonest": "1"},
}


@pytest.fixture(scope="module")
def run():
    return awkward.mine(directed=True)


@pytest.fixture(scope="module")
def seen(run, tmp_path_factory):
    names = ("chromium", "chromium-browser", "google-chrome")
    browser = next(filter(None, map(shutil.which, names)), None)
    if not browser:
        (pytest.fail if "CI" in os.environ else pytest.skip)("Chromium is not on the PATH")
    folder = tmp_path_factory.mktemp("report")
    run.report(folder / "report.html")
    (folder / "driver.html").write_text(DRIVER.replace("STEPS", json.dumps(STEPS)))
    flags = [
        *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
        *("--disable-background-networking", "--disable-component-update"),
        *("--allow-file-access-from-files", f"--user-data-dir={folder / 'profile'}", "--dump-dom"),
    ]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        flags.append("--no-sandbox")  # Chromium does not start as root otherwise
    command = [browser, *flags, (folder / "driver.html").as_uri()]
    page = subprocess.run(command, capture_output=True, check=True, timeout=180).stdout.decode()
    return json.loads(html.unescape(re.search("<pre>(.*?)</pre>", page, re.DOTALL)[1]))


def labels(pattern):
    return {*pattern.vertex_labels, *(label for _, _, label in pattern.edges)}


def test_sorting(run, seen):
    def ordered(key):
        return [pattern.id for pattern in sorted(run, key=key)]

    assert seen["first"] == ordered(lambda pattern: pattern.p_value)
    assert seen["support"] == ordered(lambda pattern: -pattern.support)
    assert seen["large"] == ordered(lambda pattern: (-len(pattern.edges), -pattern.support))
    words = [run[number].vertex_labels[0] for number in seen["label"]]
    assert [word for word in words if word in ("NA", "a,b", "TRUE")] == ["a,b", "NA", "TRUE"]


def test_filters(run, seen):
    def shares(pattern):
        return [pattern.class_supports[name] / size for name, size in run.classes.items()]

    rules = {
        "frequent": lambda pattern: pattern.support >= 5,
        "sized": lambda pattern: len(pattern.edges) == 1,
        "significant": lambda pattern: pattern.p_value <= 0.2,
        "exact": lambda pattern: "=1+1" in labels(pattern),
        "several": lambda pattern: {"01", "loop"} <= labels(pattern),
        "commonest": lambda pattern: shares(pattern)[1] == max(shares(pattern)),
    }
    for step, passes in rules.items():
        assert 0 < len(seen[step]) < len(run), step
        assert sorted(seen[step]) == [pattern.id for pattern in run if passes(pattern)], step


def test_a_click_shows_the_code(run, seen):
    assert seen["code"] == run[3].code


def test_a_point_of_the_plot_leads_to_its_card(run, seen):
    link, code = seen["point"]
    assert code == run[int(link.removeprefix("#p"))].code


def test_text_stays_text_and_nothing_is_fetched(seen):
    assert {"</script><b>bold</b>", "&amp;", *awkward.CLASSES} <= set(seen["texts"])
    assert (seen["scripts"], seen["fetched"]) == (1, 0)


def page_of(run, tmp_path):
    run.report(tmp_path / "report.html")
    return (tmp_path / "report.html").read_text()


def test_a_large_run_keeps_the_best_and_says_what_is_left_out(run, tmp_path, monkeypatch):
    assert "leaves out" not in page_of(run, tmp_path)
    monkeypatch.setattr(choice, "MAX_SHOWN", 30)
    page = page_of(run, tmp_path)
    shown = {int(number) for number in re.findall(r'data-id="(\d+)"', page)}
    assert len(shown) == 30
    assert f"leaves out {len(run) - 30} patterns" in page
    assert {len(run[number].edges) for number in shown} == {0, 1, 2}
    for word, key in ("frequent", lambda p: -p.support), ("significant", lambda p: p.p_value):
        count = int(re.search(rf"the (\d+) most {word}", page)[1])
        assert count >= 10
        assert {pattern.id for pattern in sorted(run, key=key)[:count]} <= shown


def test_partial_and_empty_runs_say_so(run, tmp_path, monkeypatch):
    assert "found no pattern" in page_of(awkward.mine(min_edges=30, max_edges=30), tmp_path)
    assert "Partial results" not in page_of(run, tmp_path)
    monkeypatch.setattr(run._stored, "finished", False)
    assert "Partial results" in page_of(run, tmp_path)


def test_the_command_gives_settings_and_levels(tmp_path):
    run = oofsg.mine(awkward.graphs(), 8, max_edges=1, store=tmp_path / "store")
    words = ["report", "--store", str(tmp_path / "store"), "-o", "-"]
    text = re.sub(r"(<[^>]*>)+", " ", CliRunner().invoke(cli, words).stdout)
    assert f"{len(run)} patterns in 8 graphs" in text
    assert "max edges 1" in text
    assert re.search(rf"Edges Patterns Time 1 {len(run)} \S+ m?s", text)


def test_fragments_are_marked_where_they_lie_in_molecules_of_each_class(tmp_path):
    pytest.importorskip("rdkit")
    with cramped():
        drugs = Path(__file__).parents[2] / "examples/drugs.csv"
        run = oofsg.mine(drugs, 4, class_column="use", min_edges=5, max_edges=7, cover=4)
    examples = run._view.examples(list(range(len(run))), list(run.classes), 3)
    for pattern in run:
        shown = Counter(each.graph.graph_class for each in examples[pattern.id])
        assert shown == Counter({name: min(3, n) for name, n in pattern.class_supports.items()})
        embeddings = set(pattern.embeddings())
        for _, graph, atoms in examples[pattern.id]:
            assert (graph.name, tuple(graph.vertex_ids[atom] for atom in atoms)) in embeddings
    page = page_of(run, tmp_path)
    used = re.findall(r'<use href="#(\w+)"', page)
    assert len(used) == sum(map(len, examples.values())) > 8
    assert set(used) == set(re.findall(r'<g id="(\w+)"', page))


def test_values_are_plotted_as_a_difference_of_means(tmp_path):
    pytest.importorskip("rdkit")
    (tmp_path / "in.csv").write_text("name,smiles,y\n<b>,CCN,8\nb,CCO,5\nc,CO,\nd,[Na+],2\n")
    with pytest.warns(oofsg.InputWarning, match="no value"):
        run = oofsg.mine(tmp_path / "in.csv", 1, value_column="y", min_edges=0)
    page = page_of(run, tmp_path)
    assert "mean 8, without 3.5, p = 0.67</title>" in page
    assert "<figcaption>&lt;b&gt;: 8<" in page
