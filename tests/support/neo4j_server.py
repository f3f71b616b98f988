"""A real Neo4j server for the tests, and a proxy that loses its connection."""

import os
import secrets
import select
import shutil
import socket
import subprocess
import threading
from contextlib import contextmanager, suppress
from pathlib import Path

from requirements import lacking

START = Path(__file__).parents[2] / "storage" / "neo4j" / "start"
PASSWORD = secrets.token_hex(12)


class Database:
    def __init__(self, uri, driver):
        self.uri, self.port, self.driver = uri, int(uri.rpartition(":")[2]), driver

    def __call__(self, query, **parameters):
        return [tuple(row) for row in self.driver.execute_query(query, parameters).records]

    def contents(self):
        nodes = self("MATCH (n) RETURN elementId(n), labels(n), n {.*, time: 0} ORDER BY n")
        return nodes, self("MATCH ()-[r]->() RETURN elementId(r), properties(r) ORDER BY r")


@contextmanager
def running_server():
    if missing := [tool for tool in ("java", "mvn") if not shutil.which(tool)]:
        lacking(f"the Neo4j tests need Java and Maven; missing: {', '.join(missing)}")
    import neo4j

    environment = {**os.environ, "NEO4J_PASSWORD": PASSWORD}
    with subprocess.Popen([START, "0"], stdout=subprocess.PIPE, text=True, env=environment) as java:
        try:
            uri = java.stdout.readline().strip()
            assert uri.startswith("bolt://127.0.0.1:"), "Neo4j did not start"
            options = {"auth": ("neo4j", PASSWORD), "notifications_min_severity": "OFF"}
            with neo4j.GraphDatabase.driver(uri, **options) as driver:
                yield Database(uri, driver)
        finally:
            java.terminate()


def readable(*ends):
    """Those that have something to read within a moment."""
    waiting = select.poll()
    for end in ends:
        waiting.register(end, select.POLLIN)
    ready = dict(waiting.poll(50))
    return [end for end in ends if end.fileno() in ready]


@contextmanager
def failing_proxy(port, after_bytes, *, recovers=False):
    """Yields a URI that leads to `port` until `after_bytes` have passed, both ways together."""
    room, done = after_bytes, threading.Event()

    def relay(client):
        nonlocal room
        with client, socket.create_connection(("127.0.0.1", port)) as server, suppress(OSError):
            while room > 0 and not done.is_set():
                for end in readable(client, server):
                    if not (data := end.recv(min(room, 4096) or 1)):
                        return
                    (server if end is client else client).sendall(data)
                    room -= len(data)
            if recovers:
                room = 1 << 40

    def serve(listener):
        while not done.is_set():
            if readable(listener):
                threading.Thread(target=relay, args=[listener.accept()[0]]).start()

    with socket.create_server(("127.0.0.1", 0)) as listener:
        thread = threading.Thread(target=serve, args=[listener])
        thread.start()
        try:
            yield f"bolt://127.0.0.1:{listener.getsockname()[1]}"
        finally:
            done.set()
            thread.join()
