"""`atp headway`."""

import json
import sys
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from atp_bench.cli.build_hint import BuildHint
from atp_bench.cli.options import AsJson
from atp_bench.scenario.scenario import Supervision
from net.vocabulary import CYCLE_MS

if TYPE_CHECKING:
    from atp_bench.headway.search import Headway
    from atp_bench.run.run import Run


def headway(
    project: Annotated[
        str | None, typer.Option(metavar="NAME_OR_DIR", help="Default: demo.")
    ] = None,
    line: Annotated[
        Path | None, typer.Option(metavar="TRACK.json", help="Import a TTOBench track.")
    ] = None,
    service: Annotated[
        str | None, typer.Option(metavar="NAME", help="Default: the project's first.")
    ] = None,
    supervision: Annotated[
        Supervision | None, typer.Option(case_sensitive=False, help="Default: cbtc.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Find the least headway at which no follower is slowed, and where it binds."""
    from atp_bench.headway.search import least_headway
    from atp_bench.scenario.file import chosen_scenario

    hint = BuildHint(helps=True)

    def show(run: "Run") -> None:
        hint.give_if_due()
        if run.time_ms == CYCLE_MS:
            behind_ms = run.plan.scenario.headway_ms
            what = "one train" if behind_ms is None else f"two trains, {behind_ms // 1000} s apart"
            print(f"running {what}", file=sys.stderr)

    chosen = chosen_scenario(None, project or (None if line else "demo"), line)
    found = least_headway(chosen._replace(service=service, supervision=supervision), show)
    print(json.dumps(asdict(found), indent=2) if as_json else "\n".join(_lines(found)))


def _lines(found: "Headway") -> list[str]:
    from atp_bench.cli.display import printable

    where = (
        found.bottleneck if found.bottleneck.startswith("between ") else f"at {found.bottleneck}"
    )
    return [
        printable(
            f"The least headway on {found.project} is {found.headway_s} s. It binds {where}."
        ),
        f"At {found.too_short_s} s a follower loses time from {found.position_m:.0f} m on.",
        *(f"{s:7.1f} s  {name.replace('_', ' ')}" for name, s in asdict(found.parts_s).items()),
    ]
