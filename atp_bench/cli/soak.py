"""`atp soak`."""

import json
from dataclasses import asdict
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from atp_bench.cli.deployment import deployed
from atp_bench.cli.options import AsJson, Headway, Trains, fleet_overrides, positive_duration_ms
from atp_bench.cli.status import STATUS_OF_VERDICT
from atp_bench.run.mode import Mode
from atp_bench.scenario.scenario import Supervision


class Faults(StrEnum):
    ALL = "all"
    PROCESSES = "processes"
    NONE = "none"


def soak(
    duration: Annotated[str, typer.Option(metavar="D", help="Such as 8h.")],
    mode: Annotated[
        Mode | None, typer.Option(case_sensitive=False, help="Default: lockstep.")
    ] = None,
    seed: Annotated[int, typer.Option(min=0, max=2**63 - 1, metavar="N")] = 1,
    project: Annotated[
        str | None,
        typer.Option(metavar="NAME_OR_DIR", help="Default: demo, or metro for several trains."),
    ] = None,
    service: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="One that repeats. Default: shuttle, or the first."),
    ] = None,
    trains: Trains = None,
    headway: Headway = None,
    supervision: Annotated[
        Supervision | None, typer.Option(case_sensitive=False, help="Default: cbtc.")
    ] = None,
    faults: Annotated[
        Faults, typer.Option(case_sensitive=False, help="processes: kills, pauses and reboots.")
    ] = Faults.ALL,
    fault_gap: Annotated[
        str, typer.Option(metavar="D", help="The mean time between the faults of a round.")
    ] = "15s",
    recording_mb: Annotated[
        int, typer.Option(min=1, metavar="N", help="The most disk that the recording may take.")
    ] = 200,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Default: a new folder under runs/.")
    ] = None,
    network: Annotated[
        str | None,
        typer.Option(metavar="A.B", help="Start no node: wait for each `atp node`, over TCP."),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Run trains for a long time under rolling faults, and measure them."""
    from atp_bench.campaign.schedule import KINDS, PROCESS_FAULTS
    from atp_bench.cli.display import print_verdict, progress_display
    from atp_bench.cli.soak_display import print_figures
    from atp_bench.run.execute import execute
    from atp_bench.scenario.file import plain_scenario
    from atp_bench.soak.attendant import SoakAttendant, SoakOptions
    from atp_bench.soak.figures import SoakSummary
    from atp_bench.soak.service import usual_project, usual_service

    with deployed(mode, [], network) as deployment:
        fleet = fleet_overrides(trains, headway)
        count = trains or deployment.trains or 1
        project = project or usual_project(count)
        scenario = plain_scenario()._replace(
            name="soak",
            description="The service repeats under rolling faults, and an operator repairs it.",
            project=project,
            service=service or usual_service(project, count, as_listed=trains is None),
            supervision=supervision,
            duration_ms=positive_duration_ms("--duration", duration),
            seed=seed,
            mode=Mode.REALTIME if network else mode,
            **fleet,
        )
        kinds = {Faults.ALL: KINDS, Faults.PROCESSES: PROCESS_FAULTS, Faults.NONE: ()}[faults]
        gap_ms = positive_duration_ms("--fault-gap", fault_gap)
        attendant = SoakAttendant(SoakOptions(kinds, gap_ms, recording_mb * 1_000_000))
        with progress_display() as show:
            summary = execute(scenario, out, show, deployment, attendant, with_report=True)
    if as_json:
        print(json.dumps(asdict(summary), indent=2))
    elif isinstance(summary, SoakSummary):
        print_figures(summary.soak)
        print_verdict(summary, summary.soak.emergency_brakes)
    raise typer.Exit(STATUS_OF_VERDICT[summary.verdict])
