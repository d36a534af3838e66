"""Workers on Dask distributed. The campaign is only a client, and listens nowhere."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from functools import partial
from ipaddress import ip_address
from itertools import islice
from typing import TYPE_CHECKING, Final
from urllib.parse import urlsplit

from atp_bench.campaign.workers import MOST_IN_FLIGHT, Answer, Task, Workers
from atp_bench.errors import BenchError, InputError

if TYPE_CHECKING:
    from distributed import Client

CONNECTION_TIMEOUT_S: Final = 10


def checked_address(address: str) -> str:
    """Dask runs whatever its peers send, unauthenticated, so it is reached on loopback only."""
    full = address if "://" in address else f"tcp://{address}"
    with suppress(ValueError):
        parts = urlsplit(full)
        host = parts.hostname or ""
        is_loopback = host == "localhost" or ip_address(host).is_loopback
        if parts.scheme == "tcp" and parts.port and is_loopback:
            return full
    raise InputError(
        f"--scheduler: {address!r} is not a loopback address, like tcp://127.0.0.1:8786; "
        "reach a scheduler on another machine through an SSH tunnel"
    )


@contextmanager
def cluster_workers(address: str) -> Iterator[Workers]:
    """The scheduler gives the runs of a worker that dies to the others."""
    address = checked_address(address)
    try:
        from distributed import Client
    except ImportError as error:
        raise BenchError("--scheduler needs Dask: pip install 'atp-runtime[cluster]'") from error
    try:
        client = Client(address, timeout=CONNECTION_TIMEOUT_S, set_as_default=False)
    except OSError as error:
        raise BenchError(f"--scheduler: no Dask scheduler answers at {address}") from error
    with client:
        yield partial(_spread, client, address)


def _spread(
    client: "Client", address: str, work: Callable[[Task], Answer], tasks: Iterable[Task]
) -> Iterator[Answer]:
    """The client's own executor would wait for ever for an answer that it failed to fetch."""
    from distributed import KilledWorker, as_completed
    from distributed.comm.core import CommClosedError

    submitted = (client.submit(work, task, pure=False) for task in tasks)
    try:
        running = as_completed(list(islice(submitted, MOST_IN_FLIGHT)), loop=client.loop)
        for future in running:
            yield future.result()
            running.update(list(islice(submitted, 1)))
    except Exception as error:
        # A client that has lost its scheduler raises what varies by release.
        given_up = isinstance(error, CancelledError | CommClosedError | KilledWorker)
        if not given_up and client.status == "running":
            raise
        raise BenchError(
            f"the cluster at {address} gave up a run; give the same --out to resume"
        ) from error
