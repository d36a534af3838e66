"""`atp init`, `atp build` and `atp import`."""

import json
import shlex
from pathlib import Path
from typing import Annotated

import typer


def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="It is made if need be.")],
) -> None:
    """Write a commented project and scenario to start from."""
    from atp_bench.starter import SCENARIO_FILE, write_starter

    for path in write_starter(folder):
        typer.echo(f"Wrote {path}")
    typer.echo(f"Run it with: atp run {shlex.quote(str(folder / SCENARIO_FILE))}")


def build(
    project: Annotated[str, typer.Argument(help="A shipped name, a folder or its project.toml.")],
    out: Annotated[
        Path | None,
        typer.Option(help="Default: PROJECT/build, or build/NAME for a shipped project."),
    ] = None,
    service: Annotated[
        str | None, typer.Option(help="The service to run. Default: the project's first.")
    ] = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print the blocks, beacons and calls as JSON.")
    ] = False,
) -> None:
    """Check a project, and write its DATA.VES and data plugs."""
    from atp_bench.offline.build import build_project, default_build_folder, find_project
    from atp_bench.offline.listing import listing

    found = find_project(project)
    out = out or default_build_folder(found)
    contents = listing(build_project(found, out, service))
    if as_json:
        typer.echo(json.dumps({"out": str(out), **contents}))
        return
    kinds = ("blocks", "beacons", "signals", "points", "routes", "calls")
    counts = ", ".join(f"{kind} {len(contents[kind])}" for kind in kinds)
    typer.echo(f"Built {contents['name']} in {out}")
    typer.echo(f"{contents['track_length_m'] / 1000:.2f} km of track; {counts}")


def import_(
    track: Annotated[Path, typer.Argument(help="A TTOBench track, in JSON.")],
    out: Annotated[Path, typer.Option(help="The folder for the new project.")],
) -> None:
    """Make an editable project from a TTOBench track."""
    from atp_bench.offline.source import PROJECT_FILE
    from atp_bench.offline.ttobench import import_track

    folder = import_track(track, out)
    typer.echo(f"Wrote {folder / PROJECT_FILE}; what the track lacks is marked SYNTHETIC there.")
    typer.echo(f"Run it with: atp run --project {shlex.quote(str(folder))}")
