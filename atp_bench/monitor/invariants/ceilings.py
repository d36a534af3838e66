"""For `limits`: what each system of supervision promises about a speed limit."""

from collections.abc import Iterable, Iterator
from typing import Final

from atp_bench.monitor.evidence.scene import KMH_PER_M_S, Scene
from atp_bench.monitor.invariants.restrictions import Restriction
from cpu_emul.train.sample import TrainSample
from net.ports import Out

_MARGINS_KMH: Final = {"service": (5.5, 10.0), "emergency": (7.5, 15.0)}
"""Of ETCS: up to a limit of 110 km/h, and from one of 210 km/h."""


class Ceilings:
    """CBTC's promise: a limit is never exceeded."""

    def __init__(self, scene: Scene) -> None:
        self._scene = scene

    def tolerated_kmh(self, limit_kmh: float) -> float:
        return limit_kmh

    def late_brakes(
        self, train: TrainSample, limits: Iterable[Restriction]
    ) -> Iterator[tuple[str, Restriction]]:
        """Each brake that should be on by now and is not, with the limit that calls for it."""
        return iter(())


class EtcsCeilings(Ceilings):
    """ETCS's: each brake comes at its margin above the limit, so the train gains little more."""

    def __init__(self, scene: Scene) -> None:
        super().__init__(scene)
        stock = scene.world.stock
        powered_s = scene.reaction_ms / 1000 + stock.traction_cutoff_s
        gain_kmh = stock.max_traction_n / stock.mass_kg * powered_s * KMH_PER_M_S
        self._overshoot_kmh = scene.cog_a_cycle_kmh + gain_kmh
        self._due_ms: dict[str, tuple[int, int]] = {}
        """For each brake, when the train was first and last seen above its margin."""

    def tolerated_kmh(self, limit_kmh: float) -> float:
        """Closed track is a place of stop, and has no margin."""
        return limit_kmh and _intervention_kmh("emergency", limit_kmh) + self._overshoot_kmh

    def late_brakes(
        self, train: TrainSample, limits: Iterable[Restriction]
    ) -> Iterator[tuple[str, Restriction]]:
        now_ms, scene = train.time_ms, self._scene
        released = train.wires_1 & train.wires_2 & Out.ZVRD == Out.ZVRD
        applied = {
            "service": train.emergency_brake or not released,
            "emergency": train.emergency_brake,
        }
        known = (each for each in limits if each.deadline_ms <= now_ms)
        limit = min(known, key=lambda each: each.limit_kmh, default=None)
        shown_kmh = train.speed_kmh - scene.cog_a_cycle_kmh
        previous = scene.previous_train
        for brake, is_on in applied.items():
            if limit is None or shown_kmh <= _intervention_kmh(brake, limit.limit_kmh):
                continue
            first_ms, last_ms = self._due_ms.get(brake, (now_ms, now_ms))
            if previous is None or last_ms != previous.time_ms:
                first_ms = now_ms
            self._due_ms[brake] = first_ms, now_ms
            if now_ms - first_ms >= scene.reaction_ms and not is_on:
                yield brake, limit


def _intervention_kmh(brake: str, limit_kmh: float) -> float:
    least_kmh, most_kmh = _MARGINS_KMH[brake]
    share = min(max((limit_kmh - 110) / 100, 0), 1)
    return limit_kmh + least_kmh + share * (most_kmh - least_kmh)
