"""Workers on Dask distributed. The campaign is only a client, and listens nowhere."""

from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from functools import partial
from ipaddress import ip_address
from typing import Final
from urllib.parse import urlsplit

from atp_bench.campaign.workers import Workers, spread
from atp_bench.errors import BenchError, InputError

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
        from distributed import Client, KilledWorker
    except ImportError as error:
        raise BenchError("--scheduler needs Dask: pip install 'atp-runtime[cluster]'") from error
    try:
        client = Client(address, timeout=CONNECTION_TIMEOUT_S, set_as_default=False)
    except OSError as error:
        raise BenchError(f"--scheduler: no Dask scheduler answers at {address}") from error
    with client:
        try:
            yield partial(spread, client.get_executor(pure=False))
        except Exception as error:
            # A client that has lost its scheduler closes, and then raises what varies by release.
            if not isinstance(error, CancelledError | KilledWorker) and client.status != "closed":
                raise
            raise BenchError(
                f"the cluster at {address} gave up a run; give the same --out to resume"
            ) from error
