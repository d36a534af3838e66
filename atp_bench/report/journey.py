"""Gathers from a recording what one train did, and what the ATP made of it."""

from collections import deque
from typing import Final

from atp_bench.recording.mcap_file import GAP, Event
from atp_bench.recording.playback import Playback
from atp_bench.report.intervention import KMH_PER_MM_S, Intervention
from atp_bench.report.thinning import Curve, Lane, Point, State
from atp_runtime.data.settings.supervision import System
from cpu_emul.cbi.sample import CbiSample
from cpu_emul.cpu.sample import CpuSample
from cpu_emul.lc.sample import LcSample, RestrictedStretch
from cpu_emul.sample import Sample
from cpu_emul.train.sample import TrainSample
from cpu_emul.viom.sample import ViomSample
from net.topology import Role, cpu_name, node_name, prefixed
from net.vocabulary import CYCLE_MS, Cpu, End

ETCS_MODES: Final = {
    "fs": State(0, "full supervision"),
    "os": State(1, "on sight"),
    "sr": State(2, "staff responsible"),
    "sb": State(3, "stand-by"),
    "pt": State(4, "post trip"),
    "tr": State(5, "trip"),
}
_WITH_CURVES: Final = ("fs", "os", "sr")
_INTERVENTION_EVERY_MS: Final = 500
"""It is the dearest curve to work out, and a smooth one. Each new brake request adds a point."""
_GAP_MS: Final = 1000
_MOST_RESTRICTIONS: Final = 200


class Journey:
    def __init__(self, playback: Playback, train: int = 1) -> None:
        self.train = train
        self.speed_kmh, self.max_speed_kmh, self.intervention_kmh = Curve(), Curve(), Curve()
        self.under_etcs = playback.data.settings.supervision.system is System.ETCS
        self.permitted_kmh, self.service_kmh = Curve(), Curve()
        """Under ETCS, P and SBI. The intervention is then the EBI."""
        self.modes = Lane()
        self.envelopes_m = {end: (Curve(), Curve()) for end in End}
        """For each core, its two bounds of the front, less the true position."""
        self.blocks: set[int] = set()
        self.tsrs: set[RestrictedStretch] = set()
        self.raised_bsrs: set[int] = set()
        self._variables = playback.variables
        self._intervention = Intervention(playback.data, playback.site.signalling)
        self._end_of_cpu = {prefixed(train, cpu_name(end, Cpu.CPU_1)): end for end in End}
        own = (Role.TRAIN, *(node_name(Role.VIOM, end) for end in End))
        self._nodes = {Role.CBI, Role.LC, *self._end_of_cpu, *(prefixed(train, n) for n in own)}
        self._trains: deque[TrainSample] = deque(maxlen=10)
        self._followed = End.END_1
        self._seen_ms = dict.fromkeys(End, 0)
        self._supervised: CpuSample | None = None

    def note(self, event: Event) -> None:
        """Actions are the timeline's business."""
        if event.kind == GAP:
            self.modes.skip(event.time_ms)
            if self._trains:
                self._break_speed_curves(self._trains[-1])

    def observe(self, node: str, sample: Sample) -> None:
        if node not in self._nodes:
            return
        match sample:
            case TrainSample():
                self._observe_train(sample)
            case CpuSample() if self._trains:
                self._observe_cpu(self._end_of_cpu[node], sample)
            case ViomSample(followed_core=int(core)):
                self._followed = End(core)
            case CbiSample():
                self._intervention.cbi = sample
                self.raised_bsrs.update(sample.raised_speed_restrictions)
            case LcSample():
                self._intervention.tsrs = list(sample.tsrs)
                if len(self.tsrs) < _MOST_RESTRICTIONS:
                    self.tsrs.update(tsr for tsr in self._intervention.tsrs if tsr.sent)

    def _observe_train(self, train: TrainSample) -> None:
        if self._trains and train.front_end != self._trains[-1].front_end:
            self._break_speed_curves(train)
        self._trains.append(train)
        self.speed_kmh.add(Point(train.time_ms, train.speed_kmh, train.front_m))
        self.blocks.update(part.block for part in train.occupied)

    def _break_speed_curves(self, train: TrainSample) -> None:
        for curve in (self.speed_kmh, self.max_speed_kmh, *self._limits().values()):
            curve.add(Point(train.time_ms, None, train.front_m))

    def _observe_cpu(self, end: End, cpu: CpuSample) -> None:
        true_m = self._true_front_m(cpu)
        was_silent = cpu.time_ms - self._seen_ms[end] > _GAP_MS
        self._seen_ms[end] = cpu.time_ms
        bounds_m = (cpu.front_min_m, cpu.front_max_m)
        for curve, bound_m in zip(self.envelopes_m[end], bounds_m, strict=True):
            error_m = None if bound_m is None or was_silent else bound_m - true_m
            curve.add(Point(cpu.time_ms, error_m))
        if end is self._followed and cpu.variables:
            self.max_speed_kmh.add(Point(cpu.time_ms, cpu.speed_max_kmh, true_m))
            (self._observe_etcs if self.under_etcs else self._observe_cbtc)(cpu, true_m)

    def _limits(self) -> dict[str, Curve]:
        return {
            "etcs_permitted_speed_mm_s": self.permitted_kmh,
            "etcs_sbi_speed_mm_s": self.service_kmh,
            "etcs_ebi_speed_mm_s": self.intervention_kmh,
        }

    def _observe_etcs(self, cpu: CpuSample, true_m: float) -> None:
        values = self._variables.of(cpu)
        mode, condition = values["etcs_mode"], values["etcs_mode_condition"] or ""
        state = ETCS_MODES[mode]._replace(detail=condition.replace("_", " "))
        self.modes.mark(cpu.time_ms, cpu.time_ms + CYCLE_MS, state)
        for name, curve in self._limits().items():
            speed_kmh = values[name] * KMH_PER_MM_S if mode in _WITH_CURVES else None
            curve.add(Point(cpu.time_ms, speed_kmh, true_m))

    def _observe_cbtc(self, cpu: CpuSample, true_m: float) -> None:
        last = self._supervised
        if (
            last is None
            or cpu.time_ms - last.time_ms >= _INTERVENTION_EVERY_MS
            or cpu.emergency_causes != last.emergency_causes
        ):
            self._supervised = cpu
            speed_kmh = self._intervention.speed_kmh(cpu, self._variables.of(cpu))
            self.intervention_kmh.add(Point(cpu.time_ms, speed_kmh, true_m))

    def _true_front_m(self, cpu: CpuSample) -> float:
        """Of the end that this CPU takes for the front, when it sampled the wheel."""
        time_ms = cpu.time_ms if cpu.sampled_ms is None else cpu.sampled_ms
        train = min(self._trains, key=lambda each: abs(each.time_ms - time_ms))
        end_1_leads = train.front_end == End.END_1
        toward_end_1 = 1 if (train.front_m > train.rear_m) == end_1_leads else -1
        since_m = toward_end_1 * train.velocity_m_s * (time_ms - train.time_ms) / 1000
        agrees = cpu.front_end in (None, train.front_end)
        return (train.front_m if agrees else train.rear_m) + since_m
