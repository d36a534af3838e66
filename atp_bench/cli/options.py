"""The options that several subcommands take, and the checks of their values."""

from pathlib import Path
from typing import Annotated

import typer

from atp_bench.errors import InputError, suggestion
from atp_bench.units import duration_ms_at
from net.topology import NODES
from net.transports.networks import Networks

AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON value and nothing else.")]
RunFolderArgument = Annotated[Path, typer.Argument(metavar="DIR", help="The folder of a run.")]


def positive_duration_ms(option: str, text: str) -> int:
    duration_ms = duration_ms_at(option, text)
    if duration_ms == 0:
        raise InputError(f"{option}: must be longer than 0 s")
    return duration_ms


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
