"""`envelope`: a core's envelope contains the true train, and its maximum speed the true speed."""

from collections import deque
from typing import Final

from atp_bench.monitor.evidence.scene import KMH_PER_M_S, MAP_ROUNDING_M, Scene, end_of
from atp_bench.monitor.evidence.twins import CoreCycle
from atp_bench.monitor.violations import Breaches
from cpu_emul.cpu.sample import CpuSample
from cpu_emul.layout import Place
from cpu_emul.train.sample import TrainSample
from net.vocabulary import End, Location

_HISTORY_CYCLES: Final = 300
"""A core that was paused reports cycles of long ago."""
_REACH_M: Final = 1000.0
_MAX_ACCELERATION_M_S2: Final = 3.0
"""Bounds the error of the truth for a cycle that ends between two samples of the train."""


def _envelope(cpu: CpuSample) -> tuple[object, ...]:
    return cpu.front_end, cpu.front_min, cpu.front_max, cpu.rear_min, cpu.rear_max


class Envelope:
    def __init__(self, scene: Scene, breaches: Breaches) -> None:
        self._scene = scene
        self._breaches = breaches
        self._history: deque[TrainSample] = deque(maxlen=_HISTORY_CYCLES)

    def see_train(self, train: TrainSample) -> None:
        self._history.appendleft(train)

    def see_cycle(self, cycle: CoreCycle) -> None:
        """What only one CPU says is not the core's word: no receiver would accept it."""
        first, second = cycle.first, cycle.second
        if second is None:
            return
        train = next((each for each in self._history if each.time_ms <= cycle.sampled_ms), None)
        if train is None:
            return
        if first.speed_max_kmh is not None and first.speed_max_kmh == second.speed_max_kmh:
            self._check_speed(cycle, train, first.speed_max_kmh)
        if _envelope(first) == _envelope(second):
            front = End.END_2 if first.front_end == End.END_2 else End.END_1
            for name, end, bounds in (
                ("front", front, (first.front_min, first.front_max)),
                ("rear", front.other, (first.rear_min, first.rear_max)),
            ):
                if bounds != (None, None) and (how := self._miss(cycle, train, end, bounds)):
                    message = f"The true {name} was {how} the envelope of core {cycle.core.value}"
                    message += f", at {train.front_m:.1f} m and {train.speed_kmh:.1f} km/h."
                    self._breaches.report(
                        cycle.sampled_ms, (cycle.core, name), self._scene.party_for(), message
                    )

    def _check_speed(self, cycle: CoreCycle, train: TrainSample, maximum_kmh: float) -> None:
        doubt_kmh = _MAX_ACCELERATION_M_S2 * _elapsed_s(cycle, train) * KMH_PER_M_S
        if maximum_kmh < train.speed_kmh - self._scene.cog_a_cycle_kmh - doubt_kmh:
            self._breaches.report(
                cycle.sampled_ms,
                (cycle.core, "speed"),
                self._scene.party_for(),
                f"Core {cycle.core.value} gave a maximum speed of {maximum_kmh:.2f} km/h "
                f"while the train ran at {train.speed_kmh:.2f} km/h.",
            )

    def _miss(
        self, cycle: CoreCycle, train: TrainSample, end: End, bounds: tuple[Location | None, ...]
    ) -> str | None:
        """How the true end lies outside its bounds, if it does."""
        elapsed_s = _elapsed_s(cycle, train)
        moved_m = train.velocity_m_s * end.sign * elapsed_s
        true_end = end_of(train, end)
        offsets_m = []
        for bound in filter(None, bounds):
            place = Place(bound.block, bound.abscissa_mm / 1000, bound.orientation)
            offset_m = self._scene.graph.offset_m(true_end, place, _REACH_M)
            if offset_m is None:
                return "on another track than, facing away from, or far outside"
            offsets_m.append(offset_m - moved_m)
        outside_m = max(min(offsets_m), -max(offsets_m))
        doubt_m = MAP_ROUNDING_M + _MAX_ACCELERATION_M_S2 * elapsed_s**2 / 2
        return f"{outside_m:.3f} m outside" if outside_m > doubt_m else None


def _elapsed_s(cycle: CoreCycle, train: TrainSample) -> float:
    return (cycle.sampled_ms - train.time_ms) / 1000
