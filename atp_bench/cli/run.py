"""`atp run`."""

import json
import sys
from contextlib import AbstractContextManager, nullcontext
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from atp_bench.cli.deployment import deployed
from atp_bench.cli.options import (
    AsJson,
    Headway,
    Trains,
    fleet_overrides,
    parse_networks,
    positive_duration_ms,
)
from atp_bench.cli.status import STATUS_OF_VERDICT
from atp_bench.errors import InputError
from atp_bench.run.mode import Mode
from atp_bench.scenario.scenario import Supervision
from cpu_emul.node import DriverStyle

if TYPE_CHECKING:
    from atp_bench.run.attendant import Attendant


def run(
    scenario: Annotated[
        str | None, typer.Argument(help="A shipped name or a file. Default: the demo.")
    ] = None,
    mode: Annotated[
        Mode | None, typer.Option(case_sensitive=False, help="Default: lockstep.")
    ] = None,
    seed: Annotated[int | None, typer.Option(min=0, max=2**63 - 1, metavar="N")] = None,
    duration: Annotated[str | None, typer.Option(metavar="D", help="Such as 90s.")] = None,
    project: Annotated[str | None, typer.Option(metavar="NAME_OR_DIR")] = None,
    line: Annotated[
        Path | None, typer.Option(metavar="TRACK.json", help="Import a TTOBench track and run it.")
    ] = None,
    service: Annotated[
        str | None, typer.Option(metavar="NAME", help="Default: the project's first.")
    ] = None,
    trains: Trains = None,
    headway: Headway = None,
    driver: Annotated[DriverStyle | None, typer.Option(case_sensitive=False)] = None,
    supervision: Annotated[
        Supervision | None, typer.Option(case_sensitive=False, help="Default: cbtc.")
    ] = None,
    event: Annotated[
        list[str] | None,
        typer.Option(metavar="'TRIGGER: ACTION'", help="At a time or a position. Repeatable."),
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Default: a new folder under runs/.")
    ] = None,
    outside: Annotated[
        list[str] | None,
        typer.Option(metavar="NODE", help="Leave it for another program to play. Repeatable."),
    ] = None,
    network: Annotated[
        str | None,
        typer.Option(metavar="A.B", help="Start no node: wait for each `atp node`, over TCP."),
    ] = None,
    watch: Annotated[
        bool, typer.Option("--watch", help="Serve the live page, and pace the run for it.")
    ] = False,
    port: Annotated[
        int | None,
        typer.Option(min=1, max=65535, metavar="N", help="The page's. Default: any free one."),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Run a scenario and judge it. The options override the scenario."""
    from atp_bench.cli.display import print_verdict, progress_display
    from atp_bench.run.execute import execute
    from atp_bench.scenario.file import chosen_scenario, with_events

    with deployed(mode, outside or [], network) as deployment:
        overrides = {
            "mode": Mode.REALTIME if outside or network else mode,
            "service": service,
            **fleet_overrides(trains, headway),
            "seed": seed,
            "driver": driver,
            "supervision": supervision,
            "duration_ms": None
            if duration is None
            else positive_duration_ms("--duration", duration),
        }
        given: dict[str, Any] = {
            key: value for key, value in overrides.items() if value is not None
        }
        chosen = with_events(
            chosen_scenario(scenario, project, line)._replace(**given), event or []
        )
        with _attendant(watch, port, network) as attendant, progress_display(paced=watch) as show:
            summary = execute(chosen, out, show, deployment, attendant, with_report=True)
    if as_json:
        print(json.dumps(asdict(summary), indent=2))
    else:
        print_verdict(summary)
    raise typer.Exit(STATUS_OF_VERDICT[summary.verdict])


def _attendant(
    watch: bool, port: int | None, network: str | None
) -> AbstractContextManager["Attendant"]:
    from atp_bench.run.attendant import Attendant

    if not watch:
        if port is not None:
            raise InputError("--port is that of the live page; give --watch too")
        return nullcontext(Attendant())

    from atp_bench.watch.server import served

    networks = None if network is None else parse_networks(network)
    return served(port or 0, networks, lambda url: print(f"Watch at {url}", file=sys.stderr))
