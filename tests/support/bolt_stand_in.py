"""A server on loopback that speaks just enough Bolt to be connected to, and then stalls."""

import socket
import threading
from contextlib import contextmanager, suppress

from neo4j_server import readable

HELLO, GOODBYE, RUN, BEGIN, PULL = 0x01, 0x02, 0x10, 0x11, 0x3F
HANDSHAKE = -1
_SUCCESS, _RECORD = b"\xb1\x70", b"\xb1\x71"
_COLUMNS = ["graph", "source", "target"]


def _packed(value):
    """PackStream, for texts, lists and maps of under 16 items."""
    if isinstance(value, str):
        return bytes([0x80 + len(value)]) + value.encode()
    if isinstance(value, list):
        return bytes([0x90 + len(value)]) + b"".join(map(_packed, value))
    return bytes([0xA0 + len(value)]) + b"".join(_packed(k) + _packed(v) for k, v in value.items())


class StandIn:
    """Every query gives the same edges. With `stalls_at` PULL, only the end of them never comes."""

    def __init__(self, port, version, stalls_at):
        self.uri = f"bolt://127.0.0.1:{port}"
        self.stalled, self.hung_up = threading.Event(), threading.Event()
        self.heard = b""
        self._version, self._stalls_at = version, stalls_at

    def talk(self, connection):
        with connection, connection.makefile("rb") as stream, suppress(OSError):
            stream.read(20)
            if self._stalls_at != HANDSHAKE:
                connection.sendall(bytes([0, 0, *reversed(self._version)]))
                if self._answer(stream, connection):
                    return
            self.stalled.set()
            stream.read()
        self.hung_up.set()

    def _answer(self, stream, connection):
        """Whether the talk came to its end."""

        def send(kind, value):
            data = kind + _packed(value)
            connection.sendall(len(data).to_bytes(2) + data + bytes(2))

        explains = False
        while True:
            message = b""
            while size := int.from_bytes(stream.read(2)):
                message += stream.read(size)
            if not message or (kind := message[1]) == GOODBYE:
                return True
            self.heard += message
            explains = b"EXPLAIN" in message if kind == RUN else explains
            for number in range(250 * (kind == PULL and not explains)):
                send(_RECORD, [f"g{number}", "a", "b"])
            if kind == self._stalls_at and not (explains and kind == PULL):
                return False
            answers = {HELLO: {"server": "Neo4j/5"}, RUN: {"fields": _COLUMNS}, PULL: {"type": "r"}}
            send(_SUCCESS, answers.get(kind, {}))


@contextmanager
def stand_in(version=(5, 4), stalls_at=None):
    done, connections = threading.Event(), []

    def serve():
        while not done.is_set():
            if readable(listener):
                connections.append(listener.accept()[0])
                threading.Thread(target=server.talk, args=connections[-1:], daemon=True).start()

    with socket.create_server(("127.0.0.1", 0)) as listener:
        server = StandIn(listener.getsockname()[1], version, stalls_at)
        thread = threading.Thread(target=serve)
        thread.start()
        try:
            yield server
        finally:
            done.set()
            thread.join()
            for connection in connections:
                with suppress(OSError):
                    connection.shutdown(socket.SHUT_RDWR)
