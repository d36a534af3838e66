"""Keeps the account of one train from its samples: digest, journey, brakes and diagnoses."""

import hashlib
from bisect import bisect, bisect_left
from collections import Counter
from collections.abc import Sequence
from typing import Final

from atp_bench.run.stage import HostStall
from atp_bench.run.summary import Brake, Diagnosis, Stall
from atp_runtime.brake_causes import EmergencyCause
from atp_runtime.executive.board import Led
from cpu_emul.cpu.sample import CpuSample
from cpu_emul.sample import Sample
from cpu_emul.train.sample import TrainSample
from cpu_emul.viom.sample import ViomSample
from net.ports import Out
from net.topology import ANY_NODE, NODES, Role, cpu_name, node_name, prefixed, train_name
from net.vocabulary import CYCLE_MS, Cpu, End

_SAFE_TIMER_FAILED: Final = EmergencyCause.SAFE_TIMER_FAILED.value
HOST_STALL: Final = "host_stall"
_RECENT_S: Final = 1
"""How long before a brake or a halt a stall of the host may have caused it."""
_LEDS_OF_LATENESS: Final = (Led.ERR_INIT_VPB, Led.ERR_SYNCH, Led.ERR_WATCHDOG)
_EFFECTS: Final = ("", "a service brake", "an emergency brake", "a halted core")


class Account:
    """It takes its train's nodes by their plain names."""

    def __init__(self, number: int = 1, stalls: list[Stall] | None = None) -> None:
        """The accounts of a run share its `stalls`."""
        self.number = number
        self.entered_ms: int | None = None
        self.train: TrainSample | None = None
        self.distance_m = 0.0
        self.brakes: list[Brake] = []
        self.brake_causes: Counter[str] = Counter()
        self.service_brakes: list[Brake] = []
        self.diagnoses: list[Diagnosis] = []
        self.stalls = [] if stalls is None else stalls
        self._moving_ms = 0
        self._digest = hashlib.sha256()
        self._vioms: dict[str, ViomSample] = {}
        self._parking_causes: dict[str, tuple[str, ...]] = {}
        self._diagnosis_of: dict[str, str] = {}
        self._causes_of: dict[str, tuple[str, ...]] = {}
        """For each CPU that commands the brake, the latest causes that it gave."""

    @property
    def digest(self) -> str:
        return self._digest.hexdigest()

    @property
    def mean_running_speed_kmh(self) -> float:
        return self.distance_m / self._moving_ms * 3600 if self._moving_ms else 0.0

    @property
    def no_core_started(self) -> bool:
        """The train has never moved, and a CPU of each core says why."""
        stopped = {ANY_NODE[diagnosis.node].end for diagnosis in self.diagnoses}
        return self.distance_m == 0 and stopped == set(End)

    def observe(self, node: str, sample: Sample) -> None:
        if isinstance(sample, CpuSample):
            self._observe_cpu(node, sample)
        elif isinstance(sample, ViomSample):
            self._digest.update(f"{node} {sample.time_ms} {sample.ports}\n".encode())
            self._vioms[node] = sample
        elif isinstance(sample, TrainSample):
            self._observe_train(sample)

    def note_stall(self, stall: HostStall) -> None:
        """Stalls that overlap are one. Each is reported at its end, maybe after its brake."""
        from_s, to_s = stall.from_ms / 1000, (stall.from_ms + stall.length_ms) / 1000
        overlapped = slice(
            bisect_left(self.stalls, from_s, key=lambda each: each.end_s),
            bisect(self.stalls, to_s, key=_time_s),
        )
        for each in self.stalls[overlapped]:
            from_s, to_s = min(from_s, each.time_s), max(to_s, each.end_s)
        self.stalls[overlapped] = [Stall(from_s, round(to_s - from_s, 3))]
        for brake in self.brakes[bisect_left(self.brakes, from_s, key=_time_s) :]:
            self._blame_stall(brake)

    def stall_behind(self, incident: Brake | Diagnosis) -> Stall | None:
        begun = bisect(self.stalls, incident.time_s, key=_time_s)
        if begun and incident.time_s <= self.stalls[begun - 1].end_s + _RECENT_S:
            return self.stalls[begun - 1]
        return None

    def mark_effects_of_stalls(self) -> None:
        """For when every stall is known. Each keeps the gravest of its effects."""
        halts = [each for each in self.diagnoses if each.led in _LEDS_OF_LATENESS]
        kinds: list[Sequence[Brake | Diagnosis]] = [self.service_brakes, self.brakes, halts]
        for gravity, incidents in enumerate(kinds, start=1):
            for stall in filter(None, map(self.stall_behind, incidents)):
                stall.effect = _EFFECTS[max(gravity, _EFFECTS.index(stall.effect))]

    def _blame_stall(self, brake: Brake) -> None:
        if HOST_STALL not in brake.causes and self.stall_behind(brake):
            brake.causes.append(HOST_STALL)
            self.brake_causes[HOST_STALL] += 1

    def _observe_cpu(self, node: str, sample: CpuSample) -> None:
        self._digest.update(f"{node} {sample.time_ms} {sample.ports_1} {sample.ports_2}\n".encode())
        if sample.parking_causes and sample.master:
            self._parking_causes[node] = sample.parking_causes
        if sample.emergency_causes:
            self._causes_of[node] = sample.emergency_causes
        elif sample.ports_1 & Out.EBRD == Out.EBRD or sample.sampled_ms is None:
            self._causes_of.pop(node, None)
        if sample.diagnosis != self._diagnosis_of.get(node, ""):
            self._diagnosis_of[node] = sample.diagnosis
            if sample.diagnosis:
                time_s, name = sample.time_ms / 1000, prefixed(self.number, node)
                self.diagnoses.append(Diagnosis(time_s, name, sample.led, sample.diagnosis))

    def _observe_train(self, sample: TrainSample) -> None:
        before, self.train = self.train, sample
        if before is None:
            self.entered_ms = sample.time_ms if self.entered_ms is None else self.entered_ms
            return
        if step_m := abs(sample.travelled_m - before.travelled_m):
            self.distance_m += step_m
            self._moving_ms += sample.time_ms - before.time_ms
        if sample.emergency_brake and not before.emergency_brake:
            brake = Brake(sample.time_ms / 1000, self._causes(sample), train_name(self.number))
            self.brakes.append(brake)
            self.brake_causes.update(brake.causes)
            self._blame_stall(brake)
        if _is_parked(sample) and not _is_parked(before):
            causes = [cause for each in self._parking_causes.values() for cause in each]
            if sample.speed_kmh and not sample.emergency_brake:
                causes = list(dict.fromkeys(causes)) or ["brake_wire_open"]
                brake = Brake(sample.time_ms / 1000, causes, train_name(self.number))
                self.service_brakes.append(brake)
        elif not _is_parked(sample) and _is_parked(before):
            self._parking_causes.clear()

    def _causes(self, train: TrainSample) -> list[str]:
        causes: list[str] = []
        for end, wires in zip(End, (train.wires_1, train.wires_2), strict=True):
            if wires & Out.EBRD != Out.EBRD:
                causes += self.causes_at(end, train.time_ms)
        if set(causes) == {"no_valid_order"} and self._both_safe_timers_failed():
            causes = [_SAFE_TIMER_FAILED]
        return list(dict.fromkeys(causes)) or ["brake_wire_open"]

    def _both_safe_timers_failed(self) -> bool:
        """A core withholds its orders for this, so the VIOMs see only their absence."""
        cpus = [cpu for cpu, causes in self._causes_of.items() if _SAFE_TIMER_FAILED in causes]
        return {NODES[cpu].end for cpu in cpus} == set(End)

    def causes_at(self, end: End, time_ms: int) -> list[str]:
        """Why that end's emergency brake wires are open."""
        viom = self._vioms.get(node_name(Role.VIOM, end))
        if (
            viom is None
            or viom.ports & Out.EBRD == Out.EBRD
            or time_ms - viom.time_ms > 2 * CYCLE_MS
        ):
            return ["viom_silent"]
        if viom.followed_core is None:
            return ["no_valid_order"]
        cpus = [cpu_name(End(viom.followed_core), cpu) for cpu in Cpu]
        return [cause for cpu in cpus for cause in self._causes_of.get(cpu, ())]


def _is_parked(train: TrainSample) -> bool:
    return train.wires_1 & train.wires_2 & Out.ZVRD != Out.ZVRD


def _time_s(incident: Stall | Brake) -> float:
    return incident.time_s
