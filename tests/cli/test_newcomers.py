"""What people try first, and what they are told."""

import re
import shlex

import pytest
from click.testing import CliRunner

import oofsg
from commands import oofsg_command, write_graphs
from oofsg.cli import cli
from oofsg.cli.group import COMMANDS

RING = ["C"] * 3, [(0, 1, "x"), (1, 2, "x"), (2, 0, "x")]


@pytest.fixture
def rings(tmp_path):
    return write_graphs(tmp_path / "rings.txt", [RING, RING])


@pytest.mark.long
def test_an_html_output_is_the_report(rings, tmp_path):
    store, pages = tmp_path / "store", [tmp_path / f"{name}.html" for name in "abc"]
    oofsg_command(
        "mine", rings, "-s", 2, "--closed", "--rings", "3-6", "--store", store, "-o", pages[0]
    )
    oofsg_command("export", "--store", store, "-o", pages[1])
    oofsg_command("report", "--store", store, "-o", pages[2])
    (page,) = {page.read_text() for page in pages}
    assert "1 pattern in 2 graphs" in page
    assert "<td>closed</td><td>yes</td>" in page
    assert "<td>rings</td><td>3-6</td>" in page
    assert "-s 2 --closed --rings 3-6\n" in oofsg_command("status", "--store", store).stdout


@pytest.mark.parametrize(
    ("flags", "status", "cause"),
    [("-o no/page.html", 1, "does not exist"), ("-o page.html --where", 2, "Leave out --where")],
)
def test_an_impossible_page_is_refused_before_the_run(rings, tmp_path, flags, status, cause):
    result = oofsg_command("mine", rings, "-s", 2, *flags.split(), cwd=tmp_path, status=status)
    assert cause in result.stderr
    assert "imported" not in result.stderr


def test_counting_graphs_in_one_graph_is_questioned_before_the_run(tmp_path):
    one = write_graphs(tmp_path / "one.txt", [RING])
    said = oofsg_command("mine", one, "-s", "10%").stderr
    assert said.index("give --measure mni") < said.index("level 1")
    assert "mni" not in oofsg_command("mine", one, "-s", 1, "--measure", "mni").stderr


@pytest.mark.long
def test_status_gives_the_command_that_goes_on(rings, tmp_path):
    store = tmp_path / "my store"
    oofsg_command("mine", rings, "-s", 2, "--store", store, "--max-patterns", 1, status=3)
    command = oofsg_command("status", "--store", store).stdout.partition("To go on: ")[2]
    oofsg_command(*shlex.split(command)[1:], cwd=tmp_path)
    assert (tmp_path / "patterns.txt").read_text().count("t #") == 3
    assert "To go on" not in oofsg_command("status", "--store", store).stdout


@pytest.mark.parametrize("name", ["mine", "import", "preview", "compress", "match", "compare"])
def test_help_lists_each_option_once_under_a_purpose(name):
    text = CliRunner().invoke(cli, [name, "--help", "all"]).output
    listed = re.findall(r"^  (?:-\w, )?(--[\w-]+)", text, re.M)
    flags = [max(each.opts, key=len) for each in cli.get_command(None, name).params]
    assert sorted(listed) == sorted([flag for flag in flags if flag[0] == "-"] + ["--help"])
    assert text.index("--help") < text.index("Reading")


@pytest.mark.parametrize("name", list(COMMANDS))
def test_the_first_help_is_short_and_leads_to_every_option(name):
    def shown(*topic):
        return CliRunner().invoke(cli, [name, "--help", *topic], terminal_width=78).output

    text = shown()
    assert len(text.splitlines()) <= 45
    topics = re.findall(r"^  (\w+)  ", text.partition("More options")[2], re.M)
    reached = re.findall(r"^  (?:-\w, )?(--[\w-]+)", text + "".join(map(shown, topics)), re.M)
    flags = {max(each.opts, key=len) for each in cli.get_command(None, name).params}
    assert set(reached) == {flag for flag in flags if flag[0] == "-"} | {"--help"}


def test_help_before_an_input_is_still_the_first_help():
    first = CliRunner().invoke(cli, ["mine", "--help"])
    for words in (["--help", "graphs.txt"], ["graphs.txt", "-h", "-s", "5"]):
        result = CliRunner().invoke(cli, ["mine", *words])
        assert (result.exit_code, result.output) == (0, first.output)


def test_the_report_tells_neo4j_nodes_apart(tmp_path):
    first, second = (f"4:879ce2ee-e094-4382-98b6-ec0963518832:{number}" for number in (7, 12))
    (graph := tmp_path / "g.txt").write_text(
        f"t # 0\nv {first} A\nv {second} B\ne {first} {second} x\n"
    )
    oofsg_command("mine", graph, "-s", 1, "--measure", "mni", "-o", page := tmp_path / "page.html")
    assert re.search(">(…:7, …:12|…:12, …:7)</li>", page.read_text())


@pytest.mark.parametrize(("last", "is_drawn"), [("0", False), ("1", True)])
def test_the_label_0_is_drawn_only_if_the_graphs_have_another(tmp_path, last, is_drawn):
    edge = [(0, 1, "0")]
    graphs = write_graphs(tmp_path / "graphs.txt", [(["0", "0"], edge), (["0", "0", last], edge)])
    oofsg.mine(graphs, 2).report(tmp_path / "page.html")
    (card,) = re.findall("<article.*?</figure>", (tmp_path / "page.html").read_text(), re.DOTALL)
    assert (">0</text>" in card) == is_drawn
