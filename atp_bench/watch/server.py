"""Serves the page from a thread of the bench, for as long as the run lasts."""

import os
import secrets
import socket
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from ipaddress import ip_address
from threading import Thread
from typing import Final

import uvicorn

from atp_bench.errors import BenchError
from atp_bench.watch.routes import application
from atp_bench.watch.watcher import Watcher
from net.transports.endpoints import BENCH
from net.transports.networks import PAGE, Networks

_LOOPBACK: Final = "127.0.0.1"
_FAREWELL_S: Final = 2
"""For the last view to reach each browser."""


@contextmanager
def served(
    port: int, networks: Networks | None, announce: Callable[[str], None]
) -> Iterator[Watcher]:
    """Port 0 is any free one. `announce` is given the page's address. Raises BenchError."""
    with _listen(_own_address(networks), port) as listener:
        token = secrets.token_urlsafe(16)
        url = f"http://{_LOOPBACK}:{listener.getsockname()[1]}/{token}/"
        watcher = Watcher(announce=lambda: announce(url))
        config = uvicorn.Config(
            application(watcher, token),
            ws="none",
            lifespan="off",
            log_config=None,
            log_level="error",
            proxy_headers=False,
            timeout_graceful_shutdown=_FAREWELL_S,
        )
        server = uvicorn.Server(config)
        thread = Thread(target=server.run, args=([listener],), name="page", daemon=True)
        thread.start()
        try:
            yield watcher
        finally:
            watcher.feed.close()
            server.should_exit = True
            thread.join(2 * _FAREWELL_S)


def _own_address(networks: Networks | None) -> str:
    """Docker cannot publish a container's loopback, so there the page has a network to itself."""
    address = networks.address(BENCH, PAGE) if networks else _LOOPBACK
    return _LOOPBACK if ip_address(address).is_loopback else address


def _listen(address: str, port: int) -> socket.socket:
    try:
        return socket.create_server((address, port))
    except OSError as error:
        cause = os.strerror(error.errno or 0).lower()
        raise BenchError(
            f"cannot serve the page at {address}:{port}: {cause}; choose another --port"
        ) from error
