"""`python -m benchmarks.parts PART SECONDS SCALE [TRACK]`: one round of a part, as JSON."""

import json
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Final, NamedTuple

from atp_bench.errors import BenchError, InputError
from benchmarks import campaign, growth, modes, startup, trains
from benchmarks.figure import Figure, Workload


class Rounds(NamedTuple):
    number: int
    run_s: int


class Part(NamedTuple):
    measure: Callable[[Workload], Iterator[Figure]]
    full: Rounds
    quick: Rounds | None = None
    last_column_only: bool = False
    """For a long part that compares a build with itself."""


PARTS: Final = {
    # The runs of these two are equally long, so that their digests can be compared.
    "sim": Part(modes.sim, Rounds(5, 120), Rounds(3, 30)),
    "lockstep": Part(modes.lockstep, Rounds(3, 120), Rounds(3, 30)),
    "realtime": Part(modes.realtime, Rounds(3, 25), Rounds(1, 20)),
    "startup": Part(startup.startup, Rounds(1, 0)),
    "campaign": Part(campaign.campaign, Rounds(1, 60), last_column_only=True),
    "long-line": Part(growth.long_line, Rounds(3, 90), last_column_only=True),
    "long-run": Part(growth.long_run, Rounds(1, 1200), last_column_only=True),
    "trains": Part(trains.trains, Rounds(3, 30), last_column_only=True),
}


def main(part: str, run_s: str, scale: str, track: str = "") -> None:
    workload = Workload(Path(track) if track else None, int(run_s), float(scale))
    try:
        json.dump(list(PARTS[part].measure(workload)), sys.stdout)
    except (InputError, BenchError) as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main(*sys.argv[1:])
