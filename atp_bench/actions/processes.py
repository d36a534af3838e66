"""Actions on the nodes' processes."""

from collections.abc import Mapping
from typing import Any, Final

from atp_bench.actions.action import Effect, Form, Nature, Order, Process
from cpu_emul.site import Site
from net.topology import NODES, Role

_CORE: Final = (Role.CPU, Role.VPB, Role.CCNV)


def _kill(site: Site, values: Mapping[str, Any]) -> Effect:
    return Effect((Order(values["node"], Process.KILL),), (Order(values["node"], Process.RESTART),))


def _pause(site: Site, values: Mapping[str, Any]) -> Effect:
    return Effect((Order(values["node"], Process.PAUSE),), (Order(values["node"], Process.RESUME),))


def _restart(site: Site, values: Mapping[str, Any]) -> Effect:
    return Effect((Order(values["node"], Process.RESTART),))


def _reboot(site: Site, values: Mapping[str, Any]) -> Effect:
    core = [node for node in NODES.values() if node.end is values["end"] and node.role in _CORE]
    return Effect(tuple(Order(node.name, Process.RESTART) for node in core))


FORMS: Final = (
    Form("kill {node:node}", "Ends the node's process with SIGKILL.", Nature.FAULT, _kill),
    Form("pause {node:node}", "Stops the node's process with SIGSTOP.", Nature.FAULT, _pause),
    Form("restart {node:node}", "Starts the node afresh, dead or not.", Nature.HEALING, _restart),
    Form("reboot {end:end}", "Restarts an end's CPUs, VPB and CCNV.", Nature.HEALING, _reboot),
    Form("heal", "Ends every fault in force.", Nature.HEALING, lambda site, values: Effect(())),
)
