"""Connects to the Dask scheduler that --cluster names, and yields a `Coordinator` for it.

Dask is optional, and is imported only if a cluster is asked for.
"""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING, Any

from oofsg.base.errors import Error, UsageError, need
from oofsg.execution.clock import Clock
from oofsg.progress.events import Progress

if TYPE_CHECKING:
    from oofsg.execution.cluster.coordinator import Coordinator

CONNECT_SECONDS = 10  # a scheduler that is up answers at once, and one that restarts soon


@contextmanager
def connected(
    cluster: object,
    clock: Clock,
    progress: Progress,
    scratch: str,
    disk: int | None = None,
) -> Iterator["Coordinator | None"]:
    """`cluster` is None, a scheduler's address, or a client, which is left open."""
    if cluster is None:
        yield None
        return
    need("distributed", "cluster", "--cluster")
    import distributed

    from oofsg.execution.cluster.asking import new_client
    from oofsg.execution.cluster.coordinator import Coordinator

    if not isinstance(cluster, str | distributed.Client):
        raise UsageError("cluster takes a scheduler's address or a distributed.Client.")
    client: Any = cluster
    with ExitStack() as stack:
        if isinstance(cluster, str):
            try:
                # A client that finds its certificate missing hangs when it is collected.
                _require_certificate(cluster, distributed.Security())
                client = stack.enter_context(new_client(cluster, CONNECT_SECONDS, clock))
            except (OSError, ValueError, TypeError, RuntimeError) as error:
                raise Error(f"Cannot reach a Dask scheduler at {cluster}: {error}") from error
        coordinator = Coordinator(client, clock, progress, scratch, disk)
        stack.callback(coordinator.close)
        yield coordinator


def _require_certificate(address: str, security: Any) -> None:
    if address.startswith("tls://") and not security.get_connection_args("client")["ssl_context"]:
        raise ValueError("Dask's configuration names no TLS certificate; see docs/cluster.md")
