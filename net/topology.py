"""The fourteen nodes and the links between them. Launcher and transports follow these tables."""

from enum import StrEnum
from typing import Final

from net.records import Record
from net.vocabulary import Cpu, End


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


def receivers_of(sender: str) -> list[str]:
    return [link.receiver for link in LINKS.values() if link.sender == sender]
