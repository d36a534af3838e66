"""The health of one train's processes, of the ground's, and of their links.

The page knows each by its plain name.
"""

from collections import defaultdict
from typing import Final

from atp_bench.live.answers import process_state
from atp_bench.report.processes import state_of
from atp_bench.run.run import Run
from atp_bench.watch.feed import Json
from cpu_emul.runner.threats import Disturb, Disturbance, Threat
from net.topology import LINKS, NODES, Medium, node_for
from net.transports.networks import network_of

_PAIRS: Final = {frozenset(way): link for way, link in LINKS.items()}
"""Both ways between two nodes are one link on the page."""


def nodes_view(run: Run, train: int) -> list[Json]:
    return [{"name": name} | _node(run, node_for(train, name)) for name in NODES]


def links_view(run: Run, train: int) -> list[Json]:
    upsets: dict[frozenset[str], list[Disturbance]] = defaultdict(list)
    for sender, command in run.injector.orders:
        if isinstance(command, Disturb):
            upsets[frozenset((sender, command.disturbance.receiver))].append(command.disturbance)
    links: list[Json] = []
    for pair, link in _PAIRS.items():
        ends = frozenset(node_for(train, name) for name in pair)
        state = _health(run, ends, link.medium, upsets[ends])
        links.append({"ends": sorted(pair), "medium": link.medium, "state": state})
    return links


def _node(run: Run, name: str) -> Json:
    state, detail, sample = process_state(run, name), "", run.latest.get(name)
    if state in ("up", "outside") and sample is not None:
        _, state, detail = state_of(sample)
    rejected_frames = getattr(sample, "rejected_frames", 0)
    return {"state": state, "detail": detail, "rejected_frames": rejected_frames}


def _health(run: Run, ends: frozenset[str], medium: Medium, upsets: list[Disturbance]) -> str:
    network = network_of(medium)
    loses_all = any(each.threat is Threat.DROP and each.share == 1 for each in upsets)
    if loses_all or any(run.injector.is_disconnected(end, network) for end in ends):
        return "cut"
    if ends & run.injector.down:
        return "idle"
    return "disturbed" if upsets else "sound"
