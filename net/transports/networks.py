"""TCP between containers: a network for each medium, one for control, and one for the live page.

Addresses are fixed, because ZeroMQ looks names up in its I/O thread, where a dead container's name
would hold up every other link. The members of a network are numbered without gaps: Docker gives a
container that is connected again the lowest free address, which is then its own. Each
train's nodes follow those of the train before, so no address depends on the number of trains.
"""

import socket
from dataclasses import dataclass
from ipaddress import IPv4Network
from typing import Final

from net.topology import ANY_NODE, LINKS, Medium, unprefixed
from net.transports.endpoints import BENCH, LAUNCHER

CONTROL: Final = "control"
PAGE: Final = "page"
PORT: Final = 5500
_LAUNCHER_PORT: Final = 5501
_PRIVATE: Final = tuple(
    map(IPv4Network, ("10.0.0.0/8", "127.0.0.0/8", "172.16.0.0/12", "192.168.0.0/16"))
)
_FIRST_HOST: Final = 2
"""Docker keeps 1 for a gateway."""


def network_of(medium: Medium) -> str:
    return medium.name.lower()


def _members(medium: Medium) -> tuple[str, ...]:
    linked = {name for way, link in LINKS.items() if link.medium is medium for name in way}
    return tuple(name for name in ANY_NODE if unprefixed(name)[1] in linked)


MEMBERS: Final = {
    CONTROL: (BENCH, *ANY_NODE),
    **{network_of(medium): _members(medium) for medium in Medium},
    PAGE: (BENCH,),
}


def media_of(node: str) -> list[str]:
    """The networks that carry the node's frames."""
    return [network for network, members in MEMBERS.items() if node in members][1:]


def subnet_ending(network: str) -> str:
    """What follows the prefix."""
    return f"{list(MEMBERS).index(network)}.0/24"


def address_ending(name: str, network: str) -> str:
    return f"{list(MEMBERS).index(network)}.{_FIRST_HOST + MEMBERS[network].index(name)}"


@dataclass(frozen=True, slots=True)
class Networks:
    prefix: str
    """The first two numbers of every address."""

    def __post_init__(self) -> None:
        try:
            private = any(map(IPv4Network(f"{self.prefix}.0.0/16").subnet_of, _PRIVATE))
        except ValueError:
            private = False
        if not private:
            raise ValueError(
                f"{self.prefix!r} is not the first two numbers of a private or loopback address, "
                "such as 10.213 or 127.213"
            )

    def address(self, name: str, network: str) -> str:
        return f"{self.prefix}.{address_ending(name, network)}"

    def listen(self, name: str) -> list[str]:
        if name in ANY_NODE:
            return [self._endpoint(name, network) for network in media_of(name)]
        return [self._endpoint(name, CONTROL)]

    def dial(self, sender: str, receiver: str) -> str:
        if receiver not in ANY_NODE:
            return self._endpoint(receiver, CONTROL)
        link = LINKS[unprefixed(sender)[1], unprefixed(receiver)[1]]
        return self._endpoint(receiver, network_of(link.medium))

    def lost_by(self, node: str) -> tuple[str, ...]:
        """The node's networks on which this machine does not have the node's address."""
        return tuple(each for each in media_of(node) if not _is_own(self.address(node, each)))

    def _endpoint(self, name: str, network: str) -> str:
        if name == LAUNCHER:
            return f"tcp://{self.address(BENCH, network)}:{_LAUNCHER_PORT}"
        return f"tcp://{self.address(name, network)}:{PORT}"


def _is_own(address: str) -> bool:
    """Connecting a datagram socket sends nothing: it only asks the kernel for a route."""
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
        try:
            probe.connect((address, PORT))
        except OSError:
            return False
        return probe.getsockname()[0] in (address, "127.0.0.1")
