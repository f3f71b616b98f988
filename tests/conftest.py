import os
import signal
from pathlib import Path

import pytest

from requirements import lacking

pytest.register_assert_rewrite("observing", "recorded")

# A shell starts background jobs with Ctrl-C ignored, and our processes would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def data():
    """The folder of public data files, which the project does not carry."""
    folder = os.environ.get("OOFSG_DATA")
    if not (folder and os.path.isdir(folder)):
        lacking("set OOFSG_DATA to the folder of public data files")
    return Path(folder)


@pytest.fixture(scope="session")
def neo4j_server():
    from neo4j_server import running_server

    with running_server() as server:
        yield server


@pytest.fixture
def cypher(neo4j_server, monkeypatch):
    """An empty Neo4j database, with its password in the environment. Call it to run Cypher."""
    from neo4j_server import PASSWORD

    monkeypatch.setenv("NEO4J_USERNAME", "neo4j")
    monkeypatch.setenv("NEO4J_PASSWORD", PASSWORD)
    neo4j_server("MATCH (n) DETACH DELETE n")
    return neo4j_server
