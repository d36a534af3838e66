"""The nodes and the links between them. Launcher and transports follow these tables.

NODES and LINKS are those of one train. Each further train has its own ten nodes on board, named
with a prefix: `t2.end1.cpu1`. Among themselves, a train's nodes go by their plain names.
"""

import re
from enum import StrEnum
from functools import cache
from typing import Final

from net.records import Record, replace
from net.vocabulary import Cpu, End

MAX_TRAINS: Final = 24
"""In containers, the nodes of so many fill a network of 253 addresses."""
_PREFIXED: Final = re.compile(r"t([1-9]\d{0,8})\.(.*)")


class Role(StrEnum):
    CPU = "cpu"
    VPB = "vpb"
    CCNV = "ccnv"
    VIOM = "viom"
    ZC = "zc"
    LC = "lc"
    CBI = "cbi"
    TRAIN = "train"


class Medium(StrEnum):
    DPRAM = "dpram"
    BACKPLANE = "backplane"
    TRAIN_NETWORK = "train network"
    RADIO = "radio"
    TRACKSIDE = "trackside"
    PHYSICAL = "physical"
    """Wires, wheels and rails."""


class NodeSpec(Record):
    name: str
    role: Role
    end: End | None = None
    cpu: Cpu | None = None
    train: int = 1
    """The number of the one that it is on board, if it is at an end."""


class Link(Record):
    """One way from one node to another."""

    sender: str
    receiver: str
    medium: Medium
    wakes: bool
    """In virtual time, whether a frame makes its receiver step, or waits for its next step."""


def node_name(role: Role, end: End) -> str:
    """The name of an end's VPB, CCNV or VIOM."""
    return f"end{end.value}.{role}"


def cpu_name(end: End, cpu: Cpu) -> str:
    return f"end{end.value}.cpu{cpu.value}"


_GROUND: Final = (Role.ZC, Role.LC, Role.CBI)


def _nodes_at(end: End) -> list[NodeSpec]:
    return [
        *(NodeSpec(cpu_name(end, cpu), Role.CPU, end, cpu) for cpu in Cpu),
        *(NodeSpec(node_name(role, end), role, end) for role in (Role.VPB, Role.CCNV, Role.VIOM)),
    ]


def _links_at(end: End) -> list[Link]:
    vpb, ccnv, viom = (node_name(role, end) for role in (Role.VPB, Role.CCNV, Role.VIOM))
    links = [
        Link("train", vpb, Medium.PHYSICAL, wakes=True),
        Link("train", viom, Medium.PHYSICAL, wakes=False),
        Link(viom, "train", Medium.PHYSICAL, wakes=False),
        Link("train", ccnv, Medium.TRAIN_NETWORK, wakes=False),
        Link(ccnv, "train", Medium.TRAIN_NETWORK, wakes=False),
        Link(ccnv, node_name(Role.CCNV, end.other), Medium.TRAIN_NETWORK, wakes=False),
        Link(cpu_name(end, Cpu.CPU_1), vpb, Medium.BACKPLANE, wakes=False),
    ]
    for cpu in Cpu:
        name = cpu_name(end, cpu)
        links += [
            Link(vpb, name, Medium.BACKPLANE, wakes=True),
            Link(name, cpu_name(end, cpu.other), Medium.DPRAM, wakes=True),
            Link(name, ccnv, Medium.BACKPLANE, wakes=True),
            Link(ccnv, name, Medium.BACKPLANE, wakes=False),
        ]
    for any_viom in (node_name(Role.VIOM, any_end) for any_end in End):
        links += [
            Link(ccnv, any_viom, Medium.TRAIN_NETWORK, wakes=True),
            Link(any_viom, ccnv, Medium.TRAIN_NETWORK, wakes=True),
        ]
    for ground in _GROUND:
        links += [
            Link(ccnv, ground.value, Medium.RADIO, wakes=False),
            Link(ground.value, ccnv, Medium.RADIO, wakes=False),
        ]
    return links


NODES: Final = {
    node.name: node
    for node in (
        *_nodes_at(End.END_1),
        *_nodes_at(End.END_2),
        *(NodeSpec(role.value, role) for role in (*_GROUND, Role.TRAIN)),
    )
}

LINKS: Final = {
    (link.sender, link.receiver): link
    for link in (
        *_links_at(End.END_1),
        *_links_at(End.END_2),
        Link("cbi", "zc", Medium.TRACKSIDE, wakes=False),
        Link("zc", "cbi", Medium.TRACKSIDE, wakes=False),
        Link("zc", "train", Medium.TRACKSIDE, wakes=False),
        Link("train", "zc", Medium.TRACKSIDE, wakes=False),
        Link("lc", "train", Medium.TRACKSIDE, wakes=False),
        Link("train", "lc", Medium.TRACKSIDE, wakes=False),
        Link("cbi", "train", Medium.PHYSICAL, wakes=False),
        Link("train", "cbi", Medium.PHYSICAL, wakes=False),
    )
}


def train_name(train: int) -> str:
    return f"t{train}"


def prefixed(train: int, name: str) -> str:
    """A name of the first train's, such as `end1.vpb` or `train.front_m`, as this train has it."""
    return name if train == 1 else f"t{train}.{name}"


def unprefixed(name: str) -> tuple[int, str]:
    """The number of the train, which is 1 if none is named, and the rest."""
    found = _PREFIXED.fullmatch(name)
    return (1, name) if found is None else (int(found[1]), found[2])


def node_for(train: int, name: str) -> str:
    """The node that this train knows by a plain name. The ground and the world serve all."""
    return name if NODES[name].end is None else prefixed(train, name)


def role_of(name: str) -> Role:
    """Of a node, or of a train's body, such as `t2.train`, which the `train` node plays."""
    return NODES[unprefixed(name)[1]].role


@cache
def nodes_of(trains: int) -> dict[str, NodeSpec]:
    """Those of a run with so many trains, in the order of the trains."""
    return NODES | {
        prefixed(train, name): replace(node, name=prefixed(train, name), train=train)
        for train in range(2, trains + 1)
        for name, node in NODES.items()
        if node.end is not None
    }


@cache
def links_of(trains: int) -> dict[tuple[str, str], Link]:
    links = (
        replace(link, sender=node_for(train, link.sender), receiver=node_for(train, link.receiver))
        for train in range(1, trains + 1)
        for link in LINKS.values()
    )
    return {(link.sender, link.receiver): link for link in links}


def receivers_of(sender: str, trains: int = 1) -> list[str]:
    return [receiver for each, receiver in links_of(trains) if each == sender]


ANY_NODE: Final = nodes_of(MAX_TRAINS)
