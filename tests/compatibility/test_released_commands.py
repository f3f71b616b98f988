"""A script that uses every command and flag of the releases gets the results that it got."""

import gc
import json
import os
import re
import shlex
import signal
import subprocess
import sys
from collections import defaultdict
from importlib.metadata import entry_points

import pytest

import observing
import oofsg
from recorded import INPUTS, RELEASE_1_1, RELEASES, assert_as_recorded, recording, written_files
from scenarios import (
    CLUSTER,
    COMPRESSION,
    INSTANT,
    LIMITS,
    NEO4J,
    NEO4J_READINGS,
    PATIENT,
    PATTERN_FORMATS,
    PREVIEWS,
    READINGS,
    RECIPE,
    RESOURCES,
    SEARCHES,
    TREE_SEARCHES,
    engine_for,
    needs_extras,
)

pytestmark = needs_extras


def flags(keywords):
    words = []
    for name, value in keywords.items():
        flag = "--support" if name == "min_support" else "--" + name.replace("_", "-")
        if isinstance(value, bool):
            words.append(flag if value else "--undirected")
        else:
            words += [flag, str(value)]
    return shlex.join(words)


def reading_commands():
    for number, (source, options) in enumerate(READINGS.items()):
        read, engine = f"{source} {flags(options)}", engine_for(options)
        yield f"mine {read} -s 3 --max-edges 2 --to jsonl --where"
        yield f"import {read} --store new.oofsg"
        yield f"match {read} --store reading{number}.oofsg"
        yield f"compare {read} -s 3 --max-edges 2 --undirected --engine {engine} --json"
        yield f"preview {read} --max-edges 1 --json {flags(PATIENT)}"
        yield f"compress {read} --max-edges 2 --to jsonl"


def format_commands():
    for name, extensions in PATTERN_FORMATS.items():
        yield f"export --store drugs.oofsg --to {name} --where --output patterns"
        yield from (f"export --store drugs.oofsg -o patterns{each}" for each in extensions)
    for name in "tve", "jsonl", "graphml":
        yield f"export --store graphs.oofsg --graphs --to {name}"
    for name in "csv", "jsonl", "npz", "mtx":
        yield f"match --store drugs.oofsg -o matches.{name}"


COMMANDS = list(recording("interface", RELEASE_1_1)["flags"].keys() - {""})

SUCCEEDING = [
    *(f"mine graphs.txt --classes classes.csv --to csv {flags(each)}" for each in SEARCHES),
    *reading_commands(),
    *format_commands(),
    "mine graphs.txt more.txt -s 16",
    "mine graphs.txt -s 25",
    "mine arrows.jsonl -s 4",
    "mine arrows.jsonl -s 4 --undirected --to dot",
    "mine hairpins.dbn -s 3 --where -q",
    "mine drugs.csv -s 4 --containing 'C(=O)N' --max-edges 3 --to smarts",
    f"mine graphs.txt -s 14 --store new.oofsg --output found.csv --quiet {flags(LIMITS)}",
    "mine --store drugs.oofsg -s 14 --closed -o found.txt",
    "mine --store stopped.oofsg -s 14",
    f"import graphs.txt more.txt --store new.oofsg --directed --time-limit 1h {flags(RESOURCES)}",
    "import arrows.jsonl --store new.oofsg --undirected -q",
    "import more.txt --store stopped.oofsg --linear --quiet",
    "resume --store stopped.oofsg -q -o found.jsonl",
    f"resume --store stopped.oofsg --run 1 --output found --to csv --where --quiet {flags(LIMITS)}",
    "status --store drugs.oofsg",
    "status --store drugs.oofsg --json",
    "verify --store drugs.oofsg",
    "drop --store drugs.oofsg --run 1",
    f"match --store drugs.oofsg --run 1 --patterns 0,3-5 --quiet {flags(RESOURCES)}",
    "match --store drugs.oofsg --patterns 2 --embeddings -q",
    "match --store drugs.oofsg --patterns 2 --embeddings --to jsonl",
    "match --store drugs.oofsg pairs.csv --smiles-column 3 --counts --to npz --output matrix",
    "match --store drugs.oofsg --counts --to mtx",
    "export --store drugs.oofsg --run 1",
    "report --store drugs.oofsg -o report.html",
    "report --store drugs.oofsg --run 1 --output report.html",
    "generate -n 2",
    "generate -n 2 --vertices 9 --edges 10 -o made.txt.gz",
    f"generate --output made.txt {flags(RECIPE)}",
    "compare more.txt --support 3 --max-edges 2 --directed --engine oofsg --engine duckdb"
    f" --label-only --show-sql --time-limit 1h {flags(RESOURCES)}",
    *(f"mine trees.brackets --to csv {flags(each)}" for each in TREE_SEARCHES),
    "mine trees.brackets -s 4 --trees ordered --to brackets",
    "mine trees.brackets -s 4 --trees ordered -o found.brackets",
    "mine more.txt -s 4 --max-edges 2 --to cypher --max-patterns 1000",
    "mine more.txt -s 4 --max-edges 2 -o found.cql",
    "mine more.txt -s 4 -o found.html",
    "resume --store stopped.oofsg --max-patterns 1000",
    "status --store drugs.oofsg --memory 2GB",
    "verify --store drugs.oofsg --memory 2GB",
    "drop --store twice.oofsg --import 1 --memory 2GB",
    "match --store drugs.oofsg --patterns 2 --limit 3",
    "match --store images.oofsg --images",
    f"export --store images.oofsg {flags(RESOURCES)}",
    f"report --store images.oofsg -o report.html {flags(RESOURCES)}",
    "generate --one-graph --vertices 30 --edges 50",
    *(f"preview {source} --json {flags(each | PATIENT | RESOURCES)}" for source, each in PREVIEWS),
    "preview more.txt --max-edges 1",
    "compress more.txt --directed -q -o found.csv --where"
    f" {flags(COMPRESSION | PATIENT | RESOURCES)}",
    "compress more.txt --undirected --quiet --output found"
    " --contracted rest.txt --report page.html",
    "--version",
    *(
        f"{command} {flag}".strip()
        for command in ["", *sorted(COMMANDS)]
        for flag in ("-h", "--help")
    ),
]

FAILING = {
    "mine missing.txt -s 2": 1,
    f"mine edges.csv -s 2 {flags(READINGS['edges.csv']).removesuffix(' --skip-invalid')}": 1,
    "mine more.txt -s 2 --store drugs.oofsg": 1,
    "status --store missing.oofsg": 1,
    "drop --store drugs.oofsg --run 9": 1,
    "export --store graphs.oofsg": 1,
    "mine graphs.txt": 2,
    "mine graphs.txt -s 2 --closed --maximal": 2,
    "mine graphs.txt -s 2 --memory 1MB": 2,
    "mine graphs.txt -s 2 --no-such-flag": 2,
    "match --store drugs.oofsg --patterns 9999": 2,
    f"mine --store graphs.oofsg -s 2 --time-limit {INSTANT}": 3,
    f"resume --store stopped.oofsg --time-limit {INSTANT}": 3,
    "mine --store graphs.oofsg -s 2 --max-patterns 3": 3,
    "drop --store drugs.oofsg --import 1": 1,
}

WITHOUT_A_SERVER = [
    *(
        f"{command} {NEO4J} {flags(options)}"
        for options in NEO4J_READINGS
        for command in (
            "mine -s 2",
            "import --store new.oofsg",
            "match --store drugs.oofsg",
            "compare -s 2",
            "preview",
            "compress",
        )
    ),
    f"export --store drugs.oofsg -o {NEO4J}",
    f"export --store drugs.oofsg --graphs -o {NEO4J}",
    f"mine --store graphs.oofsg -s 14 --cluster {CLUSTER}",
    f"resume --store stopped.oofsg --cluster {CLUSTER}",
    f"import graphs.txt --store new.oofsg --cluster {CLUSTER}",
]


@pytest.fixture(scope="module")
def main():
    return entry_points(group="console_scripts")["oofsg"].load()


@pytest.fixture
def shell(main, workplace, capfdbinary):
    """Runs a line in this process, which spares starting Python hundreds of times."""

    def run(line):
        workplace(line)
        handlers = {each: signal.getsignal(each) for each in (signal.SIGTERM, signal.SIGALRM)}
        arguments, sys.argv = sys.argv, ["oofsg", *shlex.split(line)]
        try:
            status = main()
        except SystemExit as ending:
            status = ending.code
        finally:
            # The command takes the process for its own.
            sys.argv = arguments
            gc.unfreeze()
            for number, handler in handlers.items():
                signal.signal(number, handler)
        return status or 0, *(stream.decode() for stream in capfdbinary.readouterr())

    return run


def of_output(words, output):
    if "--json" in words:
        describers = {"status": observing.of_status, "preview": observing.of_preview}
        return describers.get(words[0], observing.of_comparison)(json.loads(output))
    in_prose = "status", "verify", "compare", "preview", "--version"
    if words[0] in in_prose or words[-1] in ("-h", "--help"):
        return {"says something": bool(output)}  # its wording is free
    return observing.of_text(output)


def of_store(path):
    with oofsg.Store(path, read_only=True) as store:
        store.export_graphs(path.with_suffix(".jsonl"))
        graphs = observing.of_file(path.with_suffix(".jsonl"))
        return {"status": observing.of_status(store.status()), "graphs": graphs}


@pytest.mark.long
@pytest.mark.parametrize("line", SUCCEEDING)
def test_a_command_gives_what_it_gave(shell, line):
    status, output, messages = shell(line)
    assert status == 0, messages
    words = shlex.split(line)
    written = written_files()
    seen = {"output": of_output(words, output)}
    seen |= {path.name: observing.of_file(path) for path in written if path.is_file()}
    if words[0] in ("mine", "import", "resume", "drop"):
        seen |= {path.name: of_store(path) for path in written if path.is_dir()}
    if {"-q", "--quiet"} & set(words):
        assert all(message.startswith("warning") for message in messages.splitlines())
    assert_as_recorded("commands", line, seen)


@pytest.mark.parametrize("line", FAILING)
def test_a_command_fails_with_the_status_that_it_had(shell, line):
    status, output, messages = shell(line)
    assert (status, output) == (FAILING[line], "")
    assert messages


@pytest.mark.parametrize("line", WITHOUT_A_SERVER)
def test_a_command_names_the_server_that_it_cannot_reach(shell, closed_port, line):
    status, output, messages = shell(line.replace("PORT", closed_port))
    assert (status, output) == (1, "")
    assert f"127.0.0.1:{closed_port}" in messages


def test_the_version_is_that_of_the_package(shell):
    assert oofsg.__version__ in shell("--version")[1].split()


def test_python_runs_the_package_on_standard_input(tmp_path):
    result = subprocess.run(
        [sys.executable, "-m", "oofsg", "mine", "-", "-s", "14"],
        input=(INPUTS / "graphs.txt").read_bytes(),
        capture_output=True,
        cwd=tmp_path,
        timeout=60,
    )
    assert result.returncode == 0, result.stderr
    assert_as_recorded("commands", "standard input", observing.of_text(result.stdout.decode()))


def test_an_interrupted_command_exits_with_130(tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    line = [sys.executable, "-m", "oofsg", "import", pipe, "--store", "new.oofsg"]
    with subprocess.Popen(line, cwd=tmp_path, stderr=subprocess.DEVNULL) as command:
        while (writing := opened_if_read(pipe)) is None:
            with pytest.raises(subprocess.TimeoutExpired):
                command.wait(0.02)
        command.terminate()
        os.close(writing)
        assert command.wait(60) == 130


def opened_if_read(pipe):
    try:
        return os.open(pipe, os.O_WRONLY | os.O_NONBLOCK)
    except OSError:
        return None


@pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)
def test_every_released_flag_is_used(release):
    used = defaultdict(set)
    for line in [*SUCCEEDING, *WITHOUT_A_SERVER]:
        words = shlex.split(line)
        command = "" if words[0].startswith("-") else words[0]
        used[command] |= {word for word in words if re.match("--?[a-z]", word)}
    released = recording("interface", release)["flags"]
    unused = {command: set(names) - used[command] for command, names in released.items()}
    assert unused == {command: set() for command in released}
