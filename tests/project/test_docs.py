"""The manual's examples run, and its links and its command reference hold."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from commands import oofsg_command

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def examples(page, language):
    blocks = re.findall(rf"^```{language}\n(.*?)^```", (ROOT / page).read_text(), re.M | re.S)
    assert blocks
    return blocks


@pytest.fixture
def checkout(tmp_path):
    pytest.importorskip("rdkit")
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    return tmp_path


@pytest.mark.parametrize(
    "page", ["docs/guide.md", "docs/kinds.md", "docs/sql-comparison.md", "docs/findings.md"]
)
@pytest.mark.long
def test_commands(page, checkout):
    blocks = [block for block in examples(page, "sh") if block.startswith("oofsg ")]
    script = f'oofsg() {{ "{sys.executable}" -m oofsg "$@"; }}\n' + "".join(blocks)
    result = subprocess.run(["sh", "-ec", script], cwd=checkout, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    assert "No pattern" not in result.stderr
    assert len(os.listdir(checkout)) > 1


@pytest.mark.long
def test_the_starting_points_in_the_readme_find_patterns(checkout):
    (checkout / "graphs").mkdir()
    (checkout / "graphs" / "a.dot").write_text("digraph { a -> b } digraph { a -> b -> c }")
    (checkout / "compounds.csv").symlink_to(ROOT / "examples" / "drugs.csv")
    oofsg_command("generate", "-n", 100, "-o", checkout / "graphs.txt.gz")
    commands = re.findall(
        r"`oofsg (mine (?!bolt|structures)[^`]*)`", (ROOT / "README.md").read_text()
    )
    assert len(commands) == 3
    for command in commands:
        words = shlex.split(command.replace("*.dot", "a.dot"))
        assert " patterns of " in oofsg_command(*words, cwd=checkout).stderr


def test_the_readme_shows_what_its_command_prints(checkout):
    command, _, shown = examples("README.md", "console")[0].partition("\n")
    assert oofsg_command(*shlex.split(command)[2:], cwd=checkout).stdout == shown


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_python(page, checkout):
    command = [sys.executable, "-c", "".join(examples(page, "python"))]
    result = subprocess.run(command, cwd=checkout, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    assert "aspirin" in result.stdout


def test_the_command_reference_is_current():
    command = [sys.executable, ROOT / "scripts" / "command_reference.py"]
    current = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert (ROOT / "docs" / "commands.md").read_text() == current, "run `make reference`"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", page.read_text()):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text().lower(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", each).replace(" ", "-") for each in headings]
