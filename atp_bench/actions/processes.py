"""Actions on the nodes' processes."""

from typing import Final

from atp_bench.actions.action import Effect, Form, Nature, Order, Process, Values, on_node
from cpu_emul.runner.clock import PPM, DriftClock
from cpu_emul.site import Site
from net.topology import NODES, Role

_CORE: Final = (Role.CPU, Role.VPB, Role.CCNV)
_MAX_DRIFT: Final = 0.5


def _kill(site: Site, values: Values) -> Effect:
    return on_node(values["node"], Process.KILL, Process.RESTART)


def _pause(site: Site, values: Values) -> Effect:
    return on_node(values["node"], Process.PAUSE, Process.RESUME)


def _restart(site: Site, values: Values) -> Effect:
    return on_node(values["node"], Process.RESTART)


def _reboot(site: Site, values: Values) -> Effect:
    core = [node for node in NODES.values() if node.end is values["end"] and node.role in _CORE]
    return Effect(tuple(Order(node.name, Process.RESTART) for node in core))


def _drift(site: Site, values: Values) -> Effect:
    node, share = NODES[values["node"]], values["share"]
    if node.role is Role.TRAIN:
        raise ValueError("the train's clock is the true time, so it cannot drift")
    if node.role is Role.VPB:
        raise ValueError(
            "a VPB's only clock is the safe timer: use 'drift CPU safe timer by SHARE'"
        )
    if abs(share) > _MAX_DRIFT:
        raise ValueError(f"a clock drifts by at most {_MAX_DRIFT:.0%} either way")
    return on_node(node.name, DriftClock(round(share * PPM)), DriftClock(0))


FORMS: Final[tuple[Form, ...]] = (
    Form(
        "kill train",
        "Ends the world itself. The equipment turns restrictive, and the run fails for want of "
        "the truth.",
        Nature.FAULT_OUTSIDE_ASSUMPTIONS,
        lambda site, values: _kill(site, {"node": Role.TRAIN.value}),
    ),
    Form("kill {node:node}", "Ends the node's process with SIGKILL.", Nature.FAULT, _kill),
    Form("pause {node:node}", "Stops the node's process with SIGSTOP.", Nature.FAULT, _pause),
    Form("restart {node:node}", "Starts the node afresh, dead or not.", Nature.HEALING, _restart),
    Form("reboot {end:end}", "Restarts an end's CPUs, VPB and CCNV.", Nature.HEALING, _reboot),
    Form(
        "drift {node:node} clock by {share:ratio}",
        "The node's own clock runs fast, or slow if the share is negative.",
        Nature.FAULT,
        _drift,
    ),
    Form("heal", "Ends every fault in force.", Nature.HEALING, lambda site, values: Effect(())),
)
