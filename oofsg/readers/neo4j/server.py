"""The connection to a Neo4j server, for both reading and writing.

A failure of the driver or the server becomes an error of one line, which must never hold a
password.
"""

import getpass
import logging
import os
import re
import sys
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import cache
from itertools import islice
from typing import TYPE_CHECKING, Any

from oofsg.base.errors import Error, UsageError, need
from oofsg.readers.neo4j.driver_thread import DriverThread

if TYPE_CHECKING:
    import neo4j

FETCH_SIZE = 5000  # rows asked for at once; the driver decodes them one by one, so this is cheap
RETRY_SECONDS = 15.0  # for which a write is tried again after a passing fault
_ROWS_HANDED_OVER = 100  # from the driver's thread at once
_FILTERS_NOTIFICATIONS = (5, 2)  # the first version of Bolt that can, which came with Neo4j 5.7
_ROOMY = 512 << 20  # with this much, the libraries that the driver likes to load do not matter

_SCHEME = r"(?:bolt|neo4j)(?:\+s|\+ssc)?://"
_ADDRESS = re.compile(
    rf"(?P<server>{_SCHEME}(?:[\w.-]+|\[[0-9a-f:.]+\])(?::(?P<port>\d{{1,5}}))?)"
    r"(?:/(?P<database>[\w.-]*))?",
    re.ASCII | re.IGNORECASE,
)
_CREDENTIALS = "Set NEO4J_USERNAME and NEO4J_PASSWORD."

# Otherwise Python prints the driver's account of a failure beside ours.
logging.getLogger("neo4j").addHandler(logging.NullHandler())


def is_address(uri: str) -> bool:
    return re.match(_SCHEME, uri, re.IGNORECASE) is not None


@dataclass(frozen=True)
class Address:
    server: str
    database: str | None  # None: the user's home database

    @classmethod
    def parse(cls, uri: str) -> "Address":
        """What is refused is never repeated, as it may hold a password."""
        if "@" in uri:
            raise UsageError(
                "Leave the user and the password out of the Neo4j address, where other "
                f"programs can read them. {_CREDENTIALS}"
            )
        found = _ADDRESS.fullmatch(uri)
        if not found or not 0 < int(found["port"] or 1) < 1 << 16:
            raise UsageError("Write a Neo4j address as bolt://HOST[:PORT][/DATABASE].")
        return cls(found["server"].lower(), found["database"] or None)

    def __str__(self) -> str:
        return f"{self.server}/{self.database}" if self.database else self.server


class Server:
    """Only `thread` touches the session."""

    def __init__(self, session: "neo4j.Session", thread: DriverThread) -> None:
        self._session = session
        self._thread = thread

    def rows(self, query: str, **parameters: object) -> Iterator[Any]:
        """Stream a result. There is no retry, as the rows that were passed on would come again."""

        def fetch() -> Generator[list[Any]]:
            with self._reading() as transaction:
                result = iter(transaction.run(query, parameters))
                while some := list(islice(result, _ROWS_HANDED_OVER)):
                    yield some
                    _forget_entities(some[-1])

        fetching = fetch()
        try:
            while some := self._thread.call(lambda: next(fetching, None)):
                yield from some
        finally:
            self._thread.start(fetching.close)

    def explain(self, query: str) -> tuple[Sequence[str], bool]:
        """The columns of a query, and whether it only reads. It is not run."""

        def ask() -> tuple[Sequence[str], bool]:
            with self._reading() as transaction:
                result = transaction.run(f"EXPLAIN {query}")
                return result.keys(), result.consume().query_type == "r"

        return self._thread.call(ask)

    def write(self, statements: Sequence[tuple[str, dict[str, Any]]], conflict: str = "") -> None:
        """Run statements as one transaction. They must be safe to repeat.

        One that returns a row has met a conflict: then nothing is written, and that is raised.
        """

        def work(transaction: "neo4j.ManagedTransaction") -> None:
            for query, parameters in statements:
                if self._thread.is_closed:  # The driver takes our hanging up for a passing fault.
                    raise Error("The export was interrupted.")
                if transaction.run(query, parameters).peek() is not None:
                    raise Error(conflict)

        self._thread.call(lambda: self._session.execute_write(work))

    @contextmanager
    def _reading(self) -> Iterator["neo4j.Transaction"]:
        """A transaction that is never committed."""
        transaction = self._session.begin_transaction()
        try:
            yield transaction
        finally:
            if not self._thread.is_closed:  # Otherwise the session's end sees to it.
                transaction.close()


def _forget_entities(row: Any) -> None:
    """The driver keeps each node and relationship of a result, and has no switch to stop that."""
    for value in row:
        if hasattr(value, "graph"):
            for kept in vars(value.graph).values():
                if isinstance(kept, dict):
                    kept.clear()


def load_driver(memory: int = _ROOMY) -> None:
    """With little memory, keep it from importing pandas and pyarrow, which it does unasked."""
    heavy = ("numpy", "pandas", "pyarrow") if memory < _ROOMY else ()
    hidden: dict[str, Any] = {name: None for name in heavy if name not in sys.modules}
    sys.modules.update(hidden)
    try:
        # A submodule, as any folder called neo4j on the path would pass for the package.
        need("neo4j.exceptions", "neo4j", "A Neo4j address")
    finally:
        for name in hidden:
            del sys.modules[name]


@contextmanager
def connect(
    address: Address,
    failure: type[Error],
    after_loss: str,
    while_waiting: Callable[[], None] | None = None,
) -> Iterator[Server]:
    """Faults are raised as `failure`. `after_loss` says what to do about a lost connection.

    `while_waiting` is called while the server is silent, and may raise an error to give up.
    """
    load_driver()
    import neo4j
    from neo4j import exceptions

    credentials, connected = _credentials(address.server), False
    try:
        driver = neo4j.GraphDatabase.driver(
            address.server,
            auth=credentials,
            max_transaction_retry_time=RETRY_SECONDS,
            telemetry_disabled=True,
        )
        thread, opened = DriverThread(while_waiting), ExitStack()
        opened.callback(driver.close)
        try:
            session = thread.call(lambda: opened.enter_context(_session(driver, address)))
            connected = True
            yield Server(session, thread)
        finally:
            thread.close(opened.close, hang_up=driver.close)
        return
    except Error:
        raise
    except exceptions.Neo4jError as error:
        problem = _refusal(error, credentials is not None)
    except exceptions.DriverError as error:
        problem = f"the connection was lost. {after_loss}" if connected else _unreachable(error)
    except Exception as error:  # an unknown host or a port of another program has no own class
        if connected:
            raise
        problem = _unreachable(error)
    raise failure(f"{address}: {problem}") from None  # the driver's frames hold the password


def _session(driver: "neo4j.Driver", address: Address) -> "neo4j.Session":
    import neo4j

    # This connects without retries, which a server that is down is not worth.
    can_filter = driver.get_server_info().protocol_version >= _FILTERS_NOTIFICATIONS
    return driver.session(
        database=address.database,
        default_access_mode=neo4j.READ_ACCESS,
        fetch_size=FETCH_SIZE,
        notifications_min_severity="OFF" if can_filter else None,
    )


def _credentials(server: str) -> tuple[str, str] | None:
    user, password = os.environ.get("NEO4J_USERNAME") or "neo4j", os.environ.get("NEO4J_PASSWORD")
    if password is None and sys.stdin is not None and sys.stdin.isatty():
        password = _prompt(server, user)
    return (user, password) if password else None


@cache  # one command may connect twice: to check its target, and then to write
def _prompt(server: str, user: str) -> str:
    # A whole line outlasts a progress bar.
    print(f"Password of {user} at {server}:", file=sys.stderr)
    try:
        return getpass.getpass("")
    except EOFError:
        return ""


def _refusal(error: "neo4j.exceptions.Neo4jError", has_password: bool) -> str:
    code = (error.code or "").rpartition(".")[2]
    if code in ("Unauthorized", "AuthenticationRateLimit"):
        _prompt.cache_clear()
        cause = "refused the user name or the password" if has_password else "asks for a password"
        return f"the server {cause}. {_CREDENTIALS}"
    return f"Neo4j says: {_first_line(error.message or error)}"


def _unreachable(error: BaseException) -> str:
    while error.__cause__ is not None:
        error = error.__cause__
    return (
        f"cannot connect ({_first_line(error)}). Check that Neo4j runs there with Bolt on that "
        "port, and use bolt+s:// if it asks for TLS."
    )


def _first_line(message: object) -> str:
    return str(message).strip().partition("\n")[0][:300]
