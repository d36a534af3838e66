"""Measures the builds in turns, each run in a fresh process, and prints one Markdown table."""

import argparse
import subprocess
import sys
from pathlib import Path

from atp_bench.cli.status import Status
from atp_bench.errors import BenchError, InputError
from atp_bench.offline.ttobench_track import read_track
from benchmarks import table
from benchmarks.figure import Figure, Workload
from benchmarks.installations import (
    ROOT,
    build_of,
    commit_named,
    install_commit,
    install_compiled,
    measure,
    version_of,
)
from benchmarks.parts import PARTS, Rounds


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/benchmark", description=__doc__)
    parser.add_argument("line", nargs="?", type=Path, help="a TTOBench track; default: the demo's")
    parser.add_argument("--beside", metavar="COMMIT", help="give ratios to its plain build")
    parser.add_argument("--quick", action="store_true", help="the three modes, in five minutes")
    parser.add_argument("--only", action="append", choices=PARTS, help="repeatable")
    parser.add_argument("--scale", type=float, default=1, help="0.1 makes each run a tenth as long")
    parser.add_argument(
        "--python",
        action="append",
        type=_installation,
        help="that of an installation to measure; repeatable; default: plain and compiled",
    )
    try:
        _benchmark(parser.parse_args())
    except InputError as error:
        parser.error(str(error))


def _installation(text: str) -> Path:
    if not Path(text).is_file():
        raise argparse.ArgumentTypeError(f"{text}: no such file")
    if not Path(text).with_name("atp").is_file():
        raise argparse.ArgumentTypeError(f"{text}: there is no `atp` beside it")
    return Path(text).absolute()


def _benchmark(arguments: argparse.Namespace) -> None:
    if not 0 < arguments.scale <= 10:
        raise InputError("--scale: must be above 0, and 10 at most")
    if track := arguments.line:
        read_track(track)
    form = _form(arguments.only, quick=arguments.quick)
    commit = None if arguments.beside is None else commit_named(arguments.beside, ROOT)
    titles, pythons = _columns(commit, arguments.python)

    line = track.stem if track else "demo"
    print(f"{version_of(pythons[0])} ({pythons[0].resolve()}) on {table.host()}. Line: {line}.")
    if commit:
        print(f"In brackets: the ratio to the plain build of {commit}.")
    print(f"\n{table.heading(titles)}", flush=True)
    for part, rounds in form.items():
        workload = Workload(track and track.absolute(), rounds.run_s, arguments.scale)
        columns = _in_turns(pythons, part, rounds.number, workload)
        print(*table.rows(part, columns, with_ratios=bool(commit)), sep="\n", flush=True)


def _form(only: list[str] | None, *, quick: bool) -> dict[str, Rounds]:
    form = {
        name: rounds
        for name, part in PARTS.items()
        if (rounds := part.quick if quick else part.full)
    }
    if others := [name for name in only or () if name not in form]:
        raise InputError(f"--only {others[0]}: --quick measures only {', '.join(form)}")
    return {name: form[name] for name in only or form}


def _columns(commit: str | None, given: list[Path] | None) -> tuple[list[str], list[Path]]:
    """Their titles and their Pythons, which all lead to one interpreter."""
    pythons = given or [Path(sys.executable)]
    interpreter, *others = dict.fromkeys(python.resolve() for python in pythons)
    if others:
        raise InputError(f"--python: all must share one interpreter: {interpreter} or {others[0]}")
    beside = {commit: install_commit(commit, ROOT, interpreter)} if commit else {}
    if not given:
        pythons.append(install_compiled(ROOT, interpreter))
    titles = [build_of(python).capitalize() for python in pythons]
    return [*beside, *titles], [*beside.values(), *pythons]


def _in_turns(
    pythons: list[Path], part: str, rounds: int, workload: Workload
) -> list[list[list[Figure]]]:
    """A B C A B C, so that a drift in the host's speed falls on every column alike."""
    columns: list[list[list[Figure]]] = [[] for _ in pythons]
    turns = list(zip(pythons, columns, strict=True))
    for python, column in (turns[-1:] if PARTS[part].last_column_only else turns) * rounds:
        column.append(measure(python, part, workload))
    return columns


if __name__ == "__main__":
    try:
        main()
    except (BenchError, OSError) as error:
        print(f"benchmark: {error}", file=sys.stderr)
        sys.exit(Status.COULD_NOT_RUN)
    except subprocess.CalledProcessError:
        sys.exit(Status.COULD_NOT_RUN)  # The process has said why.
    except KeyboardInterrupt:
        sys.exit(Status.INTERRUPTED)
