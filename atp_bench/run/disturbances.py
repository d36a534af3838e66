"""Tells the judge what the commands given to the nodes can take away from the trains."""

from typing import Final

from atp_bench.actions.action import Nature, Order, Process
from atp_bench.monitor.faults import Faults, Link
from atp_bench.run.injector import Injector
from cpu_emul.ccnv.commands import DisablePorts, SetWish, Wish
from cpu_emul.cpu.commands import Misload
from cpu_emul.runner.clock import PPM, DriftClock
from cpu_emul.runner.threats import Disturb, Disturbance, Threat
from net.ports import Out
from net.topology import NODES, Medium, Role, links_of, prefixed, role_of, unprefixed
from net.transports.networks import network_of
from net.vocabulary import End

_LOSING: Final = (Threat.DROP, Threat.CORRUPT, Threat.REORDER, Threat.DELAY)
"""The other threats only add frames."""
_PATIENT_MEDIA: Final = (Medium.RADIO, Medium.TRACKSIDE)
_HARMLESS_DELAY_MS: Final = 500
_HARMLESS_SHARE: Final = 0.1
"""On those, news is good for several frames."""
_HARMLESS_DRIFT_MS: Final = 300
"""What a clock may gain or lose before any receiver minds."""
_HOLDING_WISHES: Final = (Wish.EMERGENCY_BRAKE, Wish.PARKING_BRAKE, Wish.NO_ACKNOWLEDGEMENT)
_CPUS: Final = [name for name, node in NODES.items() if node.role is Role.CPU]


class Disturbances:
    def __init__(self, trains: int = 1) -> None:
        self._links = links_of(trains)
        self._ended: set[str] = set()
        self._wishes: set[tuple[str, Wish]] = set()
        self._drift_matters_ms: dict[str, int] = {}

    def note(self, time_ms: int, order: Order) -> None:
        """Takes each order, whoever gave it."""
        node, command = order
        if command is Process.KILL or command is Process.RESTART:
            self._ended.add(node)
            self._wishes = {each for each in self._wishes if each[0] != node}
        elif isinstance(command, SetWish) and command.wish in _HOLDING_WISHES:
            (self._wishes.add if command.active else self._wishes.discard)((node, command.wish))
        elif isinstance(command, DriftClock) and command.drift_ppm:
            gaining_ms = _HARMLESS_DRIFT_MS * PPM // abs(command.drift_ppm)
            self._drift_matters_ms[node] = time_ms + gaining_ms

    def faults(self, time_ms: int, injector: Injector) -> Faults:
        lossy = {
            way
            for way, link in self._links.items()
            if any(injector.is_disconnected(node, network_of(link.medium)) for node in way)
        }
        slowed: set[Link] = set()
        upset_ms: dict[str, int] = {}
        holding = {(node, lead) for node, _ in self._wishes for lead in End}
        actions = injector.faults_in_force
        for order in (order for action in actions for order in action.effect.orders):
            node, command = order
            if isinstance(command, Disturb):
                way = node, command.disturbance.receiver
                if command.disturbance.threat in _LOSING:
                    slowed.add(way)
                    if not _is_harmless(command.disturbance, self._links[way].medium):
                        lossy.add(way)
            elif isinstance(command, DisablePorts):
                holding.update((node, lead) for lead in End if _holds(command, lead))
            elif isinstance(command, DriftClock):
                upset_ms.setdefault(node, self._drift_matters_ms.get(node, time_ms))
            else:
                upset_ms |= dict.fromkeys(_upset_by(order), time_ms)
        ended, self._ended = frozenset(self._ended), set()
        unfair = any(action.nature is Nature.FAULT_OUTSIDE_ASSUMPTIONS for action in actions)
        return Faults(
            time_ms,
            injector.down,
            ended,
            frozenset(lossy),
            upset_ms,
            frozenset(holding),
            unfair,
            frozenset(slowed),
        )


def _is_harmless(disturbance: Disturbance, medium: Medium) -> bool:
    threat, share, delay_ms = disturbance.threat, disturbance.share, disturbance.delay_ms
    is_slight = (
        delay_ms <= _HARMLESS_DELAY_MS if threat is Threat.DELAY else share <= _HARMLESS_SHARE
    )
    return is_slight and medium in _PATIENT_MEDIA


def _holds(command: DisablePorts, lead: End) -> bool:
    needed = Out.EBRD | Out.ZVRD | (Out.FWD if command.viom is lead else 0)
    return bool(command.ports & needed)


def _upset_by(order: Order) -> list[str]:
    """The world shows its own faults. A core of another train makes its twin brake too."""
    node, command = order
    if role_of(node) is Role.TRAIN or isinstance(command, Process):
        return []
    if isinstance(command, Misload) and command.sub_system_id is not None:
        return [prefixed(unprefixed(node)[0], cpu) for cpu in _CPUS]
    return [node]
