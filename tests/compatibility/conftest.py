import shutil
import socket
import warnings
from contextlib import chdir

import pytest

import oofsg
from recorded import copy_inputs
from scenarios import INSTANT, READINGS


@pytest.fixture(scope="session")
def prepared(tmp_path_factory):
    """The inputs, and the stores that the programs start from."""
    folder = copy_inputs(tmp_path_factory.mktemp("released") / "prepared")
    with chdir(folder), warnings.catch_warnings(action="ignore", category=oofsg.InputWarning):
        with oofsg.Store("drugs.oofsg") as store:
            store.add("drugs.csv", class_column="use")
            store.mine(16, max_edges=3)
            store.mine(14, closed=True)
        with oofsg.Store("graphs.oofsg") as store:
            store.add("graphs.txt", classes="classes.csv")
        with oofsg.Store("trees.oofsg") as store:
            store.add("trees.brackets")
        with oofsg.Store("twice.oofsg") as store:
            store.add("more.txt")
            store.add("query.txt")
        oofsg.mine("more.txt", 4, measure="mni", max_edges=2, store="images.oofsg")
        with oofsg.Store("stopped.oofsg") as store:
            store.add("graphs.txt")
            for min_support in 14, 15:
                with pytest.raises(oofsg.Stopped):
                    store.mine(min_support, time_limit=INSTANT)
        for number, (source, options) in enumerate(READINGS.items()):
            oofsg.mine(source, 2, max_edges=2, store=f"reading{number}.oofsg", **options)
    return folder


@pytest.fixture
def workplace(prepared, tmp_path, monkeypatch):
    """Works in a copy of the inputs. Call it to bring in the stores that a case names."""
    monkeypatch.chdir(copy_inputs(tmp_path / "work"))

    def bring_stores(case):
        for store in prepared.glob("*.oofsg"):
            if store.name in case:
                shutil.copytree(store, store.name)

    return bring_stores


@pytest.fixture
def closed_port(monkeypatch):
    """Bound but not listening, so it refuses connections and nothing else can take it."""
    monkeypatch.setenv("NEO4J_PASSWORD", "unused")  # or a terminal would be asked
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        yield str(reserved.getsockname()[1])
