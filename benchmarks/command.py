"""Runs `atp` as a user would, and times it."""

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


def timed_atp(*arguments: str) -> Done:
    """The `atp` of this interpreter. A failing verdict is still a measurement."""
    command = [str(Path(sys.executable).with_name("atp")), *arguments]
    started_s = time.monotonic()
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    if result.returncode not in (Status.PASSED, Status.FAILED):
        raise BenchError(f"{' '.join(command)}: {result.stderr.strip()}")
    return Done(result.stdout, time.monotonic() - started_s)
