"""The options of `atp run` that say who runs the nodes."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from functools import partial
from typing import TYPE_CHECKING

from atp_bench.cli.options import known_node, parse_networks
from atp_bench.errors import InputError
from atp_bench.run.mode import Mode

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
            supervisors = Supervisors(parse_networks(network), deployment.outside)
            cleanup.enter_context(closing(supervisors))
            deployment = deployment._replace(launcher=partial(Containers, supervisors))
        if (outside or network) and mode not in (None, Mode.REALTIME):
            raise InputError(f"--outside and --network run in real time, not in --mode {mode}")
        for name in sorted(deployment.outside):
            print(f"{name} is yours to play: see outside/{name}.json in the run", file=sys.stderr)
        yield deployment
