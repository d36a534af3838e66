"""The options that several subcommands take, and the checks of their values."""

from pathlib import Path
from typing import Annotated, Any

import typer

from atp_bench.errors import InputError, suggestion
from atp_bench.scenario.scenario import Departure, check_count
from atp_bench.units import duration_ms_at
from net.topology import ANY_NODE, MAX_TRAINS, NODES
from net.transports.networks import Networks

AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON value and nothing else.")]
RunFolderArgument = Annotated[Path, typer.Argument(metavar="DIR", help="The folder of a run.")]
Trains = Annotated[
    int | None,
    typer.Option(metavar="N", help=f"Equipped trains on the service, 1 to {MAX_TRAINS}."),
]
Headway = Annotated[
    str | None, typer.Option(metavar="D", help="The time between their starts. Default: 2min.")
]


def fleet_overrides(trains: int | None, headway: str | None) -> dict[str, Any]:
    """The fields of a Scenario that `--trains` and `--headway` replace."""
    overrides: dict[str, Any] = {}
    if trains is not None:
        try:
            check_count(trains)
        except ValueError as error:
            raise InputError(f"--trains: {error}") from error
        overrides["trains"] = (Departure(),) * trains
    if headway is not None:
        overrides["headway_ms"] = duration_ms_at("--headway", headway)
    return overrides


def positive_duration_ms(option: str, text: str) -> int:
    duration_ms = duration_ms_at(option, text)
    if duration_ms == 0:
        raise InputError(f"{option}: must be longer than 0 s")
    return duration_ms


def known_node(name: str) -> str:
    known = name.lower().removeprefix("t1.")
    if known not in ANY_NODE:
        hint = suggestion(name, ANY_NODE) or f" Use one of {', '.join(NODES)}."
        raise InputError(f"{name!r} is not a node.{hint}")
    return known


def parse_networks(prefix: str) -> Networks:
    try:
        return Networks(prefix)
    except ValueError as error:
        raise InputError(f"--network: {error}") from error
