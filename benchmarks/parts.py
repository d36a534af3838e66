"""`python -m benchmarks.parts PART SCALE [TRACK]`: one part, by this interpreter, as JSON."""

import json
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Final

from atp_bench.errors import BenchError, InputError
from benchmarks import growth, processes, simulation, startup
from benchmarks.figure import Figure, Workload
from net.build import running_build

PARTS: Final[dict[str, Callable[[Workload], Iterator[Figure]]]] = {
    "sim": simulation.sim,
    "campaign": simulation.campaign,
    "lockstep": processes.lockstep,
    "realtime": processes.realtime,
    "long-line": growth.long_line,
    "long-run": growth.long_run,
    "startup": startup.startup,
}


def main(part: str, scale: str, track: str = "") -> None:
    try:
        figures = list(PARTS[part](Workload(Path(track) if track else None, float(scale))))
    except (InputError, BenchError) as error:
        sys.exit(f"benchmark: {error}")
    json.dump({"build": running_build(), "figures": figures}, sys.stdout)


if __name__ == "__main__":
    main(*sys.argv[1:])
