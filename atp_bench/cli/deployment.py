"""The options of `atp run` that say who runs the nodes."""

import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from functools import partial
from typing import TYPE_CHECKING

from atp_bench.cli.options import known_node, parse_networks
from atp_bench.errors import InputError
from atp_bench.run.mode import Mode
from net.topology import MAX_TRAINS

if TYPE_CHECKING:
    from atp_bench.run.execute import Deployment


@contextmanager
def deployed(
    mode: Mode | None, outside: Sequence[str], network: str | None
) -> Iterator["Deployment"]:
    """On leaving, each `atp node` is ended, even if bad input has kept the run from starting."""
    from atp_bench.containers.launcher import Containers
    from atp_bench.containers.supervisors import Supervisors
    from atp_bench.run.execute import Deployment

    with ExitStack() as cleanup:
        deployment = Deployment(live=True, outside=frozenset(map(known_node, outside)))
        if network is not None:
            trains = _trains_of_compose_file()
            supervisors = Supervisors(parse_networks(network), deployment.outside, trains or 1)
            cleanup.enter_context(closing(supervisors))
            deployment = deployment._replace(
                launcher=partial(Containers, supervisors), trains=trains
            )
        if (outside or network) and mode not in (None, Mode.REALTIME):
            raise InputError(f"--outside and --network run in real time, not in --mode {mode}")
        for name in sorted(deployment.outside):
            print(f"{name} is yours to play: see outside/{name}.json in the run", file=sys.stderr)
        yield deployment


def _trains_of_compose_file() -> int | None:
    written = os.environ.get("ATP_TRAINS")
    if written and written not in map(str, range(1, MAX_TRAINS + 1)):
        raise InputError(f"ATP_TRAINS: expected a number from 1 to {MAX_TRAINS}, not {written!r}")
    return int(written) if written else None
