"""`atp campaign`."""

import json
import signal
from dataclasses import asdict
from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer

from atp_bench.cli.options import AsJson, Trains, fleet_overrides, positive_duration_ms
from atp_bench.cli.status import STATUS_OF_VERDICT
from atp_bench.errors import InputError
from atp_bench.scenario.scenario import Supervision


def campaign(
    runs: Annotated[int, typer.Option(min=1, max=10**9, metavar="N")] = 20,
    seed: Annotated[
        int, typer.Option(min=0, max=2**62, metavar="N", help="Of the first run; the rest follow.")
    ] = 1,
    duration: Annotated[
        str, typer.Option(metavar="D", help="How long each run's faults go on, before the healing.")
    ] = "3 min",
    project: Annotated[
        str | None, typer.Option(metavar="NAME_OR_DIR", help="Default: shipped and random lines.")
    ] = None,
    line: Annotated[
        Path | None, typer.Option(metavar="TRACK.json", help="Import a TTOBench track and use it.")
    ] = None,
    supervision: Annotated[
        Supervision | None,
        typer.Option(case_sensitive=False, help="Default: etcs for one seed in five."),
    ] = None,
    trains: Trains = None,
    headway: Annotated[
        str | None,
        typer.Option(metavar="D", help="The time between their starts. Default: by the seed."),
    ] = None,
    jobs: Annotated[
        int | None, typer.Option(min=1, max=1024, metavar="N", help="Default: one for each core.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
    ] = None,
    shrink: Annotated[
        int, typer.Option(min=0, metavar="N", help="How many failures to shrink and record.")
    ] = 5,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Resumes the campaign there. Default: new, under runs/."),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Play many seeded runs with random faults, and shrink those that fail."""
    from atp_bench.campaign.campaign import Campaign, conduct
    from atp_bench.campaign.case import Recipe
    from atp_bench.campaign.cluster import cluster_workers
    from atp_bench.campaign.lines import users_line
    from atp_bench.campaign.workers import local_workers, usable_cores
    from atp_bench.cli.campaign_display import campaign_progress, print_report
    from atp_bench.run.folder import DEFAULT_PARENT

    if scheduler is not None and jobs is not None:
        raise InputError("--jobs and --scheduler each say who plays the runs; give only one")
    faults_ms = positive_duration_ms("--duration", duration)
    headway_ms = fleet_overrides(trains, headway).get("headway_ms")
    if trains is None and headway is not None:
        raise InputError("--headway: needs --trains as well")
    recipe = Recipe(users_line(project, line), faults_ms, supervision, trains or 1, headway_ms)
    if recipe.line:
        recipe.line.services_for(recipe.trains)  # So that no worker meets the error.
    folder = out or DEFAULT_PARENT / f"{datetime.now():%Y%m%d-%H%M%S}-campaign-{seed}"
    if scheduler is None:
        hired = local_workers(min(jobs or usable_cores(), runs))
    else:
        hired = cluster_workers(scheduler)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with hired as workers, campaign_progress(runs, local=scheduler is None) as onlooker:
        report = conduct(
            Campaign(recipe, range(seed, seed + runs), folder, shrink), workers, onlooker
        )
    if as_json:
        print(json.dumps(asdict(report), indent=2))
    else:
        print_report(report)
    raise typer.Exit(STATUS_OF_VERDICT[report.verdict])
