"""The subcommands that read a run folder."""

import sys
from pathlib import Path
from typing import Annotated

import typer

RunFolderArgument = Annotated[Path, typer.Argument(metavar="DIR", help="The folder of a run.")]


def export(
    folder: RunFolderArgument,
    signals: Annotated[
        str, typer.Option(metavar="A,B", help="Signals, with * as a wildcard.")
    ] = "train.*",
) -> None:
    """Print signals of a run as CSV, a row a cycle."""
    from atp_bench.recording.export import export_csv

    export_csv(folder, [name.strip() for name in signals.split(",") if name.strip()], sys.stdout)
