"""The health of the fourteen processes and of their links."""

from typing import Final

from atp_bench.live.answers import process_state
from atp_bench.report.processes import state_of
from atp_bench.run.run import Run
from atp_bench.watch.feed import Json
from cpu_emul.runner.threats import Disturb, Disturbance, Threat
from net.topology import LINKS, NODES, Link
from net.transports.networks import network_of

_PAIRS: Final = {frozenset(way): link for way, link in LINKS.items()}
"""Both ways between two nodes are one link on the page."""


def nodes_view(run: Run) -> list[Json]:
    return [_node(run, name) for name in NODES]


def links_view(run: Run) -> list[Json]:
    upsets: dict[frozenset[str], list[Disturbance]] = {pair: [] for pair in _PAIRS}
    for sender, command in run.injector.orders:
        if isinstance(command, Disturb):
            upsets[frozenset((sender, command.disturbance.receiver))].append(command.disturbance)
    return [
        {"ends": sorted(pair), "medium": link.medium, "state": _health(run, link, upsets[pair])}
        for pair, link in _PAIRS.items()
    ]


def _node(run: Run, name: str) -> Json:
    state, detail, sample = process_state(run, name), "", run.latest.get(name)
    if state in ("up", "outside") and sample is not None:
        _, state, detail = state_of(sample)
    rejected_frames = getattr(sample, "rejected_frames", 0)
    return {"name": name, "state": state, "detail": detail, "rejected_frames": rejected_frames}


def _health(run: Run, link: Link, upsets: list[Disturbance]) -> str:
    ends, network = {link.sender, link.receiver}, network_of(link.medium)
    loses_all = any(each.threat is Threat.DROP and each.share == 1 for each in upsets)
    if loses_all or any(run.injector.is_disconnected(end, network) for end in ends):
        return "cut"
    if ends & run.injector.down:
        return "idle"
    return "disturbed" if upsets else "sound"
