"""The `atp` command: its subcommands, and how its errors end."""

import sys
import traceback
from typing import Annotated

import typer

from atp_bench.cli import (
    campaign,
    catalogue,
    compose,
    curves,
    headway,
    live,
    node,
    projects,
    replay,
    results,
    run,
    soak,
)
from atp_bench.cli.status import Status
from atp_bench.cli.streams import discard, outlast_readers, warn
from atp_bench.errors import BenchError, FullDiskError, InputError
from cpu_emul.runner.disk import is_disk_full
from net.build import running_build
from net.check_words import is_accelerated

app = typer.Typer(
    help="A whole CBTC train on a laptop: run it, break it, and learn whether it stayed safe.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.command()(run.run)
app.command()(live.status)
# An action may have a negative number in it.
app.command(context_settings={"ignore_unknown_options": True})(live.fault)
app.command()(node.node)
app.command()(compose.compose)
app.command()(catalogue.scenarios)
app.command()(catalogue.actions)
app.command()(catalogue.rules)
app.command()(curves.curves)
app.command()(projects.init)
app.command("import")(projects.import_)
app.command()(projects.build)
app.command()(results.export)
app.command()(results.explain)
app.command()(results.report)
app.command()(replay.replay)
app.command()(headway.headway)
app.command()(soak.soak)
app.command()(campaign.campaign)


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"atp {version('atp-runtime')} ({running_build()})")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, help="Show the version and the build."),
    ] = False,
) -> None:
    pass


def main() -> None:
    outlast_readers()
    if not is_accelerated():
        warn(
            "warning: crcmod was built without a C compiler, so runs are slow. Install one, "
            "then: pip install --force-reinstall --no-cache-dir crcmod"
        )
    try:
        try:
            app(prog_name="atp")
        finally:
            sys.stdout.flush()
    except InputError as error:
        _exit_with(error, Status.BAD_INPUT)
    except BenchError as error:
        _exit_with(error, Status.COULD_NOT_RUN)
    except KeyboardInterrupt:
        sys.exit(Status.INTERRUPTED)
    except Exception as error:
        if isinstance(error, OSError) and is_disk_full(error):
            discard(sys.stdout.fileno())  # Or Python would flush it again at exit, and complain.
            _exit_with(FullDiskError(error.filename or "standard output"), Status.COULD_NOT_RUN)
        # A fault of our own. Python's usual status, 1, would read as a verdict.
        traceback.print_exc()
        sys.exit(Status.COULD_NOT_RUN)


def _exit_with(error: Exception, status: Status) -> None:
    warn(str(error))
    sys.exit(status)
