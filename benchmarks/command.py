"""Runs a command as a user would, and takes its times."""

import resource
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

from atp_bench.cli.status import Status
from atp_bench.errors import BenchError


class Done(NamedTuple):
    output: str
    wall_s: float
    cpu_s: float
    """Its children's included."""


def timed_atp(*arguments: str) -> Done:
    """The `atp` of this interpreter. A failing verdict is still a measurement."""
    return timed(str(Path(sys.executable).with_name("atp")), *arguments)


def timed(*command: str) -> Done:
    started_s, cpu_s = time.monotonic(), _children_cpu_s()
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    if result.returncode not in (Status.PASSED, Status.FAILED):
        raise BenchError(f"{' '.join(command)}: {result.stderr.strip()}")
    return Done(result.stdout, time.monotonic() - started_s, _children_cpu_s() - cpu_s)


def _children_cpu_s() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime
