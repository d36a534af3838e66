"""Every node by every process fault and every link by every threat, and how one case is played."""

from typing import NamedTuple

from net.topology import LINKS, NODES, Medium, Role, cpu_name
from net.vocabulary import CYCLE_MS, Cpu, End

PROCESS_FAULTS = ("kill {}", "restart {}", "pause {}", "delay {} by 30ms", "delay {} by 300ms")
DRIFTS = ("drift {} clock by 10%", "drift {} clock by -10%")
THREATS = (
    "cut {}",
    "drop {} 50%",
    "corrupt {} 100%",
    "repeat {} 100%",
    "reorder {} 100%",
    "insert {} 100%",
    "masquerade {} 100%",
    "delay {} by 600ms",
)
CORE_ROLES = (Role.CPU, Role.VPB, Role.CCNV)

_CLOCKLESS = (Role.VPB, Role.TRAIN)
_CPUS = [node.name for node in NODES.values() if node.role is Role.CPU]
_ON_BOARD_MS = 1100
"""Longer than any validity on board."""
_RADIO_MS = 2500
_LC_RADIO_MS = 4500
"""Two frames of each kind cross the link, and the other core's radio bridges a longer fault."""
_TRACKSIDE_MS = 6000
"""Longer than an authority lasts."""
_STEADY_MS = 500
_PATIENCE_MS = 120_000


class Case(NamedTuple):
    action: str
    nodes: tuple[str, ...]
    """The node, or the link's sender and receiver."""


class Outcome(NamedTuple):
    violations: list[str]
    brake_after_ms: int | None
    brake_causes: list[str]
    rejected_frames: int
    rebooted: list[int]
    recovery_ms: int | None
    """From the healing until the train is seen to run on. None if it never is."""


def process_cases(*roles):
    nodes = [node.name for node in NODES.values() if node.role in roles]
    return [
        Case(fault.format(node), (node,))
        for node in nodes
        for fault in PROCESS_FAULTS + (() if NODES[node].role in _CLOCKLESS else DRIFTS)
    ]


def link_cases(threat):
    return [Case(threat.format("->".join(way)), way) for way in LINKS]


def _fault_ms(case):
    link = LINKS.get(case.nodes)
    if link is not None and link.medium is Medium.RADIO:
        return _LC_RADIO_MS if Role.LC in case.nodes else _RADIO_MS
    return _TRACKSIDE_MS if {Role.ZC, Role.LC, Role.CBI} & {*case.nodes} else _ON_BOARD_MS


def play(trial, case):
    start_ms, before = trial.time_ms, _rejections(trial)
    trial.do(case.action)
    trial.run_for(_fault_ms(case))
    recovery = _Recovery(trial)
    recovery_ms = recovery.wait()
    summary = trial.summary()
    brakes = [brake for brake in summary.emergency_brakes if brake.time_s * 1000 >= start_ms]
    return Outcome(
        violations=[f"{each.invariant}: {each.message}" for each in summary.violations],
        brake_after_ms=round(brakes[0].time_s * 1000) - start_ms if brakes else None,
        brake_causes=brakes[0].causes if brakes else [],
        rejected_frames=recovery.most_rejections - before,
        rebooted=recovery.rebooted,
        recovery_ms=recovery_ms,
    )


class _Recovery:
    """Heals the fault, reboots each core that has halted, and waits for the train to run on."""

    def __init__(self, trial):
        self._trial = trial
        self._healed_ms = trial.time_ms
        self.rebooted = []
        self.most_rejections = _rejections(trial)
        trial.do("heal")

    def wait(self):
        trial, since_ms, rejections = self._trial, self._healed_ms, None
        while trial.time_ms - self._healed_ms < _PATIENCE_MS:
            trial.run_for(CYCLE_MS)
            earlier, rejections = rejections, _rejections(trial)
            self.most_rejections = max(self.most_rejections, rejections)
            self._reboot_halted_cores()
            if rejections != earlier or not self._runs_on():
                since_ms = trial.time_ms
            elif trial.time_ms - since_ms >= _STEADY_MS and self._has_new_authority():
                return since_ms - self._healed_ms
        return None

    def _reboot_halted_cores(self):
        for end in End:
            if any(self._trial.read(f"{cpu_name(end, cpu)}.diagnosis") for cpu in Cpu):
                self._trial.do(f"reboot end{end.value}")
                self.rebooted.append(end.value)

    def _runs_on(self):
        read = self._trial.read
        return (
            read("train.automatic")
            and not read("train.emergency_brake")
            and read("train.speed_kmh") > 5
            and all(read(f"{node}.alive") for node in NODES)
            and all(read(f"{cpu}.led") == "RUNNING" for cpu in _CPUS)
        )

    def _has_new_authority(self):
        """The authority from before the fault would carry the train on for 5 s."""
        read = self._trial.read
        cpu = f"end{read('end1.viom.followed_core')}.cpu1"
        age_ms = read(f"{cpu}.last_eoa_report_age_cycles") * CYCLE_MS
        is_new = age_ms <= self._trial.time_ms - self._healed_ms
        return is_new and read(f"{cpu}.end_of_authority_valid")


def _rejections(trial):
    return sum(count or 0 for count in trial.rejected_frames().values())
