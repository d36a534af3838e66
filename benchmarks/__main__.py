"""Runs each part in a fresh process of each build, and prints the figures side by side."""

import argparse
import json
import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Final

from atp_bench.cli.status import Status
from atp_bench.errors import InputError
from atp_bench.offline.ttobench_track import read_track
from benchmarks.figure import Figure, Workload
from benchmarks.parts import PARTS

_PACKAGE: Final = Path(__file__).resolve().parent


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/benchmark", description=__doc__)
    parser.add_argument("line", nargs="?", type=Path, help="a TTOBench track; default: the demo's")
    parser.add_argument("--only", action="append", choices=PARTS, help="repeatable")
    parser.add_argument("--scale", type=float, default=1, help="0.1 makes each run a tenth as long")
    parser.add_argument(
        "--python",
        action="append",
        type=_interpreter,
        help="that of an installation to measure; repeatable; default: plain and compiled",
    )
    arguments = parser.parse_args()
    if not 0 < arguments.scale <= 10:
        parser.error("--scale: must be above 0, and 10 at most")
    try:
        if arguments.line:
            read_track(arguments.line)
    except InputError as error:
        parser.error(str(error))
    workload = Workload(arguments.line and arguments.line.absolute(), arguments.scale)
    pythons = arguments.python or [Path(sys.executable), _compiled_python()]
    for part in arguments.only or PARTS:
        _print_table(part, [_measure(python, part, workload) for python in pythons])


def _interpreter(text: str) -> Path:
    if not Path(text).with_name("atp").is_file():
        raise argparse.ArgumentTypeError(f"{text}: there is no `atp` beside it")
    return Path(text).absolute()


def _compiled_python() -> Path:
    subprocess.run([_PACKAGE.parent / "scripts/setup", "compiled"], check=True)
    return _PACKAGE.parent / ".venv-compiled/bin/python"


def _measure(python: Path, part: str, workload: Workload) -> tuple[str, list[Figure]]:
    """The process sees this package, but not the sources beside it, which would hide its own."""
    with TemporaryDirectory(prefix="atp-benchmark-") as folder:
        Path(folder, _PACKAGE.name).symlink_to(_PACKAGE)
        path = os.pathsep.join(filter(None, (folder, os.environ.get("PYTHONPATH"))))
        output = subprocess.check_output(
            [python, "-m", "benchmarks.parts", part, str(workload.scale), workload.track or ""],
            cwd=folder,
            env=os.environ | {"PYTHONPATH": path},
        )
    result = json.loads(output)
    return result["build"], [Figure(*figure) for figure in result["figures"]]


def _print_table(part: str, results: list[tuple[str, list[Figure]]]) -> None:
    """In Markdown, as docs/performance.md has it."""
    builds, columns = zip(*results, strict=True)
    print(f"| {part:38} |{''.join(f' {build:>12} |' for build in builds)} Aim |")
    print(f"|{'-' * 40}|{('-' * 13 + ':|') * len(builds)}-----|")
    for row in zip(*columns, strict=True):
        values = [f"{f.value:.2f}" if isinstance(f.value, float) else f.value for f in row]
        print(
            f"| {row[0].name:38} |{''.join(f' {value:>12} |' for value in values)} {row[0].aim} |"
        )
    print(flush=True)


if __name__ == "__main__":
    try:
        main()
    except subprocess.CalledProcessError:
        sys.exit(Status.COULD_NOT_RUN)  # The process has said why.
    except KeyboardInterrupt:
        sys.exit(Status.INTERRUPTED)
