"""`atp node`."""

import signal
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

import typer

from atp_bench.cli.options import known_node, parse_networks
from atp_bench.errors import BenchError
from atp_bench.units import duration_ms_at


def node(
    name: Annotated[str, typer.Argument(metavar="NAME", help="Such as zc or t2.end1.cpu1.")],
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
    patience_ms = duration_ms_at("--patience", patience)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with ExitStack() as cleanup:
            store = store or Path(cleanup.enter_context(TemporaryDirectory(prefix="atp-")))
            supervise(name, networks, store / f"atp-{name}", patience_ms)
    except OSError as error:
        raise BenchError(f"{error.filename or name}: {error.strerror}") from error
