"""`grants`: no port is permissive without a fresh grant from both CPUs of one core, and the
train is braked in time when both cores or a VIOM are lost.
"""

from typing import Final

from atp_bench.monitor.evidence.scene import Scene
from atp_bench.monitor.evidence.since import LONG_AGO_MS
from atp_bench.monitor.evidence.twins import CoreCycle
from atp_bench.monitor.faults import Faults, cores_of
from atp_bench.monitor.violations import Breaches, Party
from cpu_emul.train.sample import TrainSample
from cpu_emul.viom.sample import ViomSample
from net.ports import Out
from net.records import Record
from net.topology import Role, node_name
from net.vocabulary import CYCLE_MS, End

_VIOMS: Final = tuple(node_name(Role.VIOM, end) for end in End)
_PORTS: Final = {
    bit: name for name, bit in vars(Out).items() if name.isupper() and bit.bit_count() == 1
}


class _Grant(Record):
    issued_ms: int
    ports: tuple[int, int]
    """For each VIOM."""


class Grants:
    def __init__(self, scene: Scene, breaches: Breaches) -> None:
        self._scene = scene
        self._breaches = breaches
        self._grants: dict[tuple[End, int], _Grant] = {}
        self._lost_ms: dict[str, int] = {}

    def see_faults(self, faults: Faults) -> None:
        lost = [viom for viom in _VIOMS if viom in faults.down]
        if len(cores_of(faults.down)) == len(End):
            lost.append("both cores")
        self._lost_ms = {what: self._lost_ms.get(what, faults.time_ms) for what in lost}

    def see_cycle(self, cycle: CoreCycle) -> None:
        second = cycle.second
        if second is not None:
            self._grant(cycle, second.time_ms, (second.ports_1, second.ports_2))

    def see_viom(self, node: str, viom: ViomSample) -> None:
        self._check_ports(viom.time_ms, _VIOMS.index(node), viom.ports, f"At {node}")

    def see_train(self, train: TrainSample) -> None:
        now_ms = train.time_ms
        oldest_ms = now_ms - self._scene.reaction_ms - CYCLE_MS
        self._grants = {
            key: grant for key, grant in self._grants.items() if grant.issued_ms >= oldest_ms
        }
        for index, wires in enumerate((train.wires_1, train.wires_2)):
            viom = _VIOMS[index]
            self._check_ports(now_ms, index, wires, f"On the wires of {viom}")
            if wires and self._scene.heard_ms.get(viom, LONG_AGO_MS) < oldest_ms:
                message = f"The wires of {viom} were live after {now_ms - oldest_ms} ms of silence."
                self._breaches.report(now_ms, viom, Party.WORLD, message)
        for what, lost_ms in self._lost_ms.items():
            if now_ms - lost_ms >= self._scene.reaction_ms and not train.emergency_brake:
                message = f"No emergency brake was on {now_ms - lost_ms} ms after losing {what}."
                self._breaches.report(now_ms, what, Party.VIOM, message)

    def _grant(self, cycle: CoreCycle, twin_ms: int, twin_ports: tuple[int, int]) -> None:
        first = cycle.first
        # A cycle worked off long after its inputs were taken is stale as it is issued.
        latest_ms = cycle.sampled_ms + self._scene.reaction_ms
        issued_ms = min(max(first.time_ms, twin_ms), latest_ms)
        ports = first.ports_1 & twin_ports[0], first.ports_2 & twin_ports[1]
        self._grants[cycle.core, cycle.sampled_ms] = _Grant(issued_ms, ports)

    def _ungranted(self, now_ms: int, index: int, ports: int) -> int:
        for grant in reversed(self._grants.values()):
            if not ports:
                break
            if now_ms - grant.issued_ms <= self._scene.reaction_ms:
                ports &= ~grant.ports[index]
        return ports

    def _check_ports(self, now_ms: int, index: int, ports: int, where: str) -> None:
        if not self._ungranted(now_ms, index, ports):
            return
        for core in self._scene.news.cores.values():
            for cycle, signed_ports in core.twins.half_shown():
                self._grant(cycle, cycle.first.time_ms, signed_ports)
        life_ms, ports = self._scene.reaction_ms, self._ungranted(now_ms, index, ports)
        if ports:
            names = ", ".join(name for bit, name in _PORTS.items() if ports & bit) or hex(ports)
            message = f"{where}, {names} stood permissive with no grant from both CPUs of a core"
            self._breaches.report(now_ms, where, Party.VIOM, f"{message} in the last {life_ms} ms.")
