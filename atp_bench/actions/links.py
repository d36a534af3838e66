"""Actions on the links: cuts, a slow node, and the message threats of EN 50159."""

from collections.abc import Iterable
from functools import partial
from typing import Final

from atp_bench.actions.action import Effect, Form, Nature, Order, Values
from cpu_emul.runner.threats import Disturb, Disturbance, Threat
from cpu_emul.site import Site
from net.topology import LINKS, Medium, links_of, receivers_of

Ways = Iterable[tuple[str, str]]


def _disturb(ways: Ways, threat: Threat, values: Values) -> Effect:
    share = values.get("share", 1.0)
    if not 0 < share <= 1:
        raise ValueError("the share of frames must be above 0 % and at most 100 %")
    disturbances = [
        (sender, Disturbance(receiver, threat, share, values.get("delay", 0)))
        for sender, receiver in ways
    ]
    return Effect(
        tuple(Order(sender, Disturb(each, on=True)) for sender, each in disturbances),
        tuple(Order(sender, Disturb(each, on=False)) for sender, each in disturbances),
        adds_up=True,
    )


def _way(values: Values) -> tuple[str, str]:
    sender, receiver = values["sender"], values["receiver"]
    if (sender, receiver) not in LINKS:
        known = ", ".join(receivers_of(sender))
        raise ValueError(f"there is no link {sender}->{receiver}; {sender} sends to {known}")
    return sender, receiver


def _one_way(threat: Threat, site: Site, values: Values) -> Effect:
    return _disturb([_way(values)], threat, values)


def _cut_both_ways(site: Site, values: Values) -> Effect:
    sender, receiver = values["sender"], values["receiver"]
    ways = [way for way in ((sender, receiver), (receiver, sender)) if way in LINKS]
    return _disturb(ways or [_way(values)], Threat.DROP, values)


def _cut_off(site: Site, values: Values) -> Effect:
    ways = [way for way in links_of(site.world.trains) if values["node"] in way]
    return _disturb(ways, Threat.DROP, values)


def _cut_radio(site: Site, values: Values) -> Effect:
    ways = [way for way, link in LINKS.items() if link.medium is Medium.RADIO]
    return _disturb(ways, Threat.DROP, values)


def _slow_down(site: Site, values: Values) -> Effect:
    ways = [way for way in links_of(site.world.trains) if way[0] == values["node"]]
    return _disturb(ways, Threat.DELAY, values)


_LINK: Final = "{sender:node}->{receiver:node}"
_THREATS: Final = {
    Threat.DROP: "Loses each frame.",
    Threat.CORRUPT: "Inverts one bit of each frame.",
    Threat.REPEAT: "Delivers each frame twice.",
    Threat.REORDER: "Holds a frame back until the next two of its kind have passed.",
    Threat.INSERT: "Adds an old frame of that link.",
    Threat.MASQUERADE: "Adds a copy, with good check words, from a sender that may not send it.",
    Threat.MISADDRESS: "Adds a copy, with good check words, that is meant for other equipment.",
}

FORMS: Final[tuple[Form, ...]] = (
    Form("cut radio", "Cuts one train off from the ground, both ways.", Nature.FAULT, _cut_radio),
    Form("cut {node:node}", "Cuts every link of the node, both ways.", Nature.FAULT, _cut_off),
    Form(f"cut {_LINK}", "Cuts one way.", Nature.FAULT, partial(_one_way, Threat.DROP)),
    Form("cut {sender:node}<->{receiver:node}", "Cuts both ways.", Nature.FAULT, _cut_both_ways),
    Form(
        "delay {node:node} by {delay:duration}",
        "Makes the node slow: all that it sends is late.",
        Nature.FAULT,
        _slow_down,
    ),
    Form(
        f"delay {_LINK} by {{delay:duration}}",
        "Makes every frame late.",
        Nature.FAULT,
        partial(_one_way, Threat.DELAY),
    ),
    *(
        Form(pattern, meaning, Nature.FAULT, partial(_one_way, threat))
        for threat, always in _THREATS.items()
        for pattern, meaning in (
            (f"{threat} {_LINK}", always),
            (f"{threat} {_LINK} {{share:ratio}}", "The same, for that share of the frames."),
        )
    ),
)
