"""A server that stops answering, and one from before Neo4j 5.7. Both are stand-ins."""

import signal
import subprocess
from unittest import mock

import pytest

import oofsg
from bolt_stand_in import BEGIN, HANDSHAKE, HELLO, PULL, stand_in
from cases import records
from commands import OOFSG, write_graphs
from oofsg.execution.clock import Clock
from runs import molecules

pytest.importorskip("neo4j")
pytestmark = pytest.mark.filterwarnings("ignore:.* vertices have no label")

QUERY = "MATCH (a)-->(b) RETURN a.case AS graph, a.id AS source, b.id AS target"
HANG = 60  # seconds after which a process counts as hanging


def limit_after_stall(server):
    def check(_):
        if server.stalled.is_set():
            raise oofsg.Stopped("Stopped at the time limit.")

    return mock.patch.object(Clock, "check", check)


@pytest.mark.long
@pytest.mark.parametrize("stage", [HANDSHAKE, HELLO, BEGIN, PULL])
def test_the_time_limit_ends_a_stall(tmp_path, stage):
    with stand_in(stalls_at=stage) as server, oofsg.Store(tmp_path) as store:
        with limit_after_stall(server), pytest.raises(oofsg.Stopped):
            store.add(server.uri, query=QUERY)
        if stage in (BEGIN, PULL):  # Earlier, it is the driver's own timeout that hangs up.
            assert server.hung_up.wait(HANG)
        with stand_in() as healthy:
            assert store.add(healthy.uri, query=QUERY) == 250


def test_the_time_limit_ends_a_stall_while_the_input_is_compared_with_the_store(tmp_path):
    oofsg.mine(records(molecules(3)), 3, max_edges=1, store=tmp_path)
    with (
        stand_in(stalls_at=PULL) as server,
        limit_after_stall(server),
        pytest.raises(oofsg.Stopped),
    ):
        oofsg.mine(server.uri, 1, query=QUERY, store=tmp_path)


@pytest.mark.parametrize("role", ["source", "target"])
@pytest.mark.long
def test_sigterm_ends_a_stall(tmp_path, role):
    with stand_in(stalls_at=PULL if role == "source" else BEGIN) as server:
        words = [server.uri, "--query", QUERY]
        if role == "target":
            words = [write_graphs(tmp_path / "in.txt", molecules(3)), "-o", server.uri]
        command = [*OOFSG, "mine", *words, "-s", "3", "--store", tmp_path / "store"]
        with subprocess.Popen(command, stdin=subprocess.DEVNULL, stderr=subprocess.PIPE) as miner:
            try:
                assert server.stalled.wait(HANG)
                miner.send_signal(signal.SIGTERM)
                said = miner.communicate(timeout=HANG)[1]
            finally:
                miner.kill()
    assert miner.returncode == 130
    assert b"Traceback" not in said


@pytest.mark.parametrize("version", [(5, 0), (5, 1), (5, 2)])
def test_notifications_are_turned_off_only_where_the_server_can(version):
    with stand_in(version) as server:
        assert [each.support for each in oofsg.mine(server.uri, 1, query=QUERY)] == [250]
    assert (b"notifications_minimum_severity" in server.heard) == (version == (5, 2))
