"""The subcommands that read a run folder."""

import json
import sys
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from atp_bench.cli.options import AsJson, RunFolderArgument
from atp_bench.cli.streams import warn


def export(
    folder: RunFolderArgument,
    signals: Annotated[
        str, typer.Option(metavar="A,B", help="Signals, with * as a wildcard.")
    ] = "train.*",
) -> None:
    """Print signals of a run as CSV, a row a cycle."""
    from atp_bench.recording.export import export_csv

    patterns = [name.strip() for name in signals.split(",") if name.strip()]
    extent = export_csv(folder, patterns, sys.stdout)
    sys.stdout.flush()
    warn(extent.notice)


def explain(folder: RunFolderArgument, as_json: AsJson = False) -> None:
    """Say why each brake of a run was applied, and why a train stands."""
    from atp_bench.cli.explanation import print_explanation
    from atp_bench.explain.explainer import explain_run

    explanation = explain_run(folder)
    if as_json:
        print(json.dumps(asdict(explanation), indent=2))
        warn(explanation.recording.notice)
    else:
        print_explanation(explanation)


def report(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Of a run, a soak or a campaign.")],
) -> None:
    """Write report.html and junit.xml again, or of what a killed bench has left."""
    from atp_bench.cli.display import printable
    from atp_bench.report.files import write_report

    print(printable(str(write_report(folder, warn))))
