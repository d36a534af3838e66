"""`atp compose`."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from atp_bench.cli.options import Headway, fleet_overrides
from atp_bench.errors import InputError
from net.topology import MAX_TRAINS


def compose(
    trains: Annotated[int, typer.Option(metavar="N", help=f"From 1 to {MAX_TRAINS}.")],
    headway: Headway = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Default: docker-compose.N-trains.yml.")
    ] = None,
) -> None:
    """Write the compose file for a run of several trains, with a container for each node."""
    from atp_bench.containers.compose_file import write_compose_file

    headway_ms = fleet_overrides(trains, headway).get("headway_ms")
    if trains == 1 and headway is not None:
        raise InputError("--headway: needs --trains 2 or more")
    path = out or Path(f"docker-compose.{trains}-trains.yml")
    write_compose_file(path, trains, headway_ms)
    print(f"Written. To run it: docker-compose -f {shlex.quote(str(path))} up")
