"""The Compose file is checked as a document. Nothing here starts a container."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

FILE = Path(__file__).parents[2] / "docker-compose.yml"
SERVICES = yaml.safe_load(FILE.read_text())["services"]


def test_follows_the_compose_schema(tmp_path):
    misspelt = tmp_path / "misspelt.yml"
    misspelt.write_text(FILE.read_text().replace("ports:", "port:"))
    check = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec"]
    good, bad = (
        subprocess.run([*check, path], capture_output=True, text=True) for path in (FILE, misspelt)
    )
    assert good.returncode == 0, good.stdout + good.stderr
    assert "'port'" in bad.stdout


def test_ports_are_published_on_loopback_only():
    ports = [port for service in SERVICES.values() for port in service.get("ports", [])]
    assert {port.split(":")[0] for port in ports} == {"127.0.0.1"}
    assert not any("network_mode" in service for service in SERVICES.values())


def test_the_password_has_no_default():
    assert SERVICES["neo4j"]["environment"]["NEO4J_AUTH"].startswith("neo4j/${NEO4J_PASSWORD:?")


@pytest.mark.parametrize("password", ["with/a/slash", "ends/true", "-a $b 'c' \"d\" *"])
def test_the_password_reaches_neo4j_whole(tmp_path, password):
    """Both of the image's programs are stood in for by a script that shows what it gets."""
    for name in "neo4j-admin", "docker-entrypoint.sh":
        (tmp_path / name).write_text('#!/bin/sh\nprintf "%s\\n" "$@" "${NEO4J_AUTH:+set}"\n')
        (tmp_path / name).chmod(0o755)
    words = [
        word.replace("$$", "$").replace("/startup", str(tmp_path))
        for word in SERVICES["neo4j"]["entrypoint"]
    ]
    environment = {"PATH": f"{tmp_path}:{os.environ['PATH']}", "NEO4J_AUTH": f"neo4j/{password}"}
    shown = subprocess.check_output(words, env=environment, text=True).splitlines()
    assert shown == ["dbms", "set-initial-password", "--", password, "set", "neo4j", ""]


def test_the_cluster_and_the_command_share_one_build():
    assert {SERVICES[name]["build"] for name in ("scheduler", "worker", "oofsg")} == {"."}
    assert SERVICES["worker"]["command"][:2] == ["dask", "worker"]


def test_each_worker_keeps_to_its_share_of_the_host():
    worker = SERVICES["worker"]
    flags = dict(word.split("=") for word in worker["command"] if "=" in word)
    memory = worker["deploy"]["resources"]["limits"]["memory"]
    assert flags["--memory-limit"] == memory == "${WORKER_MEMORY:-1GB}"
    assert flags["--nthreads"] == "${WORKER_THREADS:-1}"
