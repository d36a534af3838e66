"""`atp node`, and the options that say where a run's nodes are."""

import signal
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

import typer

from atp_bench.errors import BenchError, InputError, suggestion
from atp_bench.units import parse_duration_ms
from net.topology import NODES
from net.transports.networks import Networks


def node(
    name: Annotated[str, typer.Argument(metavar="NAME", help="Such as end1.cpu1 or zc.")],
    network: Annotated[
        str, typer.Option(metavar="A.B", envvar="ATP_NETWORK", help="As given to `atp run`.")
    ] = "127.213",
    store: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Keeps the node's memory for its next start."),
    ] = None,
    patience: Annotated[
        str, typer.Option(metavar="D", help="How long to do without the bench.")
    ] = "2min",
) -> None:
    """Run one node of `atp run --network`, until that run is over. A container starts this."""
    from atp_bench.containers.supervisor import supervise

    name, networks = known_node(name), parse_networks(network)
    try:
        patience_ms = parse_duration_ms(patience)
    except ValueError as error:
        raise InputError(f"--patience: {error}") from error
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with ExitStack() as cleanup:
            store = store or Path(cleanup.enter_context(TemporaryDirectory(prefix="atp-")))
            supervise(name, networks, store / f"atp-{name}", patience_ms)
    except OSError as error:
        raise BenchError(f"{error.filename or name}: {error.strerror}") from error


def known_node(name: str) -> str:
    if name.lower() not in NODES:
        hint = suggestion(name, NODES) or f" Use one of {', '.join(NODES)}."
        raise InputError(f"{name!r} is not a node.{hint}")
    return name.lower()


def parse_networks(prefix: str) -> Networks:
    try:
        return Networks(prefix)
    except ValueError as error:
        raise InputError(f"--network: {error}") from error
