"""The speed at which the ATP would intervene, for the picture.

The ATP only ever tests the speed that it has, so no such curve is recorded. This asks the ATP's own
prediction and braking curve about other speeds, at the recorded location and authority. The state
of the trackside is taken from the CBI and the LC, which the ATP learns of up to a second later.
"""

from bisect import bisect_left
from collections.abc import Iterator, Mapping
from typing import Any, Final

from atp_runtime.arithmetic import ceil_div
from atp_runtime.data.track_map import Path, Span
from atp_runtime.data.track_objects import Variant, Zone
from atp_runtime.data.vital_data import VitalData
from atp_runtime.odometry.result import Kinematics
from atp_runtime.supervision import limits
from atp_runtime.supervision.braking_curve import trace_curve
from atp_runtime.supervision.limits import Limit, LimitKind
from atp_runtime.supervision.prediction import Prediction
from cpu_emul.cbi.sample import CbiSample
from cpu_emul.cpu.sample import CpuSample
from cpu_emul.lc.sample import RestrictedStretch
from cpu_emul.signalling import Signalling
from net.vocabulary import Location

KMH_PER_MM_S: Final = 0.0036
_STEP_MM_S: Final = 50


class _Variants:
    def __init__(self, plans: Signalling, cbi: CbiSample | None, values: Mapping[str, Any]) -> None:
        self._values = values
        self._permissive: set[Variant | None] = set()
        if cbi is None or not (values["cbtc_variant_sections"] or values["block_mode_used"]):
            return
        clear = cbi.block_clear_signals if values["block_mode_used"] else cbi.clear_signals
        self._permissive = {
            *(each.normal for each in plans.points if each.id in cbi.normal_points),
            *(each.reverse for each in plans.points if each.id in cbi.reverse_points),
            *(each.variant for each in plans.signals if each.id in clear),
            *(each.overlap for each in plans.signals if each.id in cbi.established_overlaps),
        }
        for zones, raised in (
            (plans.psds, cbi.open_psds),
            (plans.protection_zones, cbi.raised_protection_zones),
            (plans.speed_restrictions, cbi.raised_speed_restrictions),
        ):
            self._permissive.update(zone.variant for zone in zones if zone.id not in raised)

    def is_permissive(self, variant: Variant) -> bool:
        return variant in self._permissive

    def is_restrictive(self, zone: Zone) -> bool:
        coerced = self._values.get(f"coerced_permissive_{zone.coercion.permissive_input}")
        return not coerced and zone.variant not in self._permissive


class Intervention:
    def __init__(self, data: VitalData, plans: Signalling) -> None:
        self.cbi: CbiSample | None = None
        self.tsrs: list[RestrictedStretch] = []
        self._data, self._plans = data, plans
        self._settings = data.settings.supervision
        self._prediction = Prediction(self._settings)

    def speed_kmh(self, cpu: CpuSample, values: Mapping[str, Any]) -> float:
        """To be compared with the ATP's maximum speed, not with the true one."""
        if values["motion_protection_inhibition"]:
            return float(values["rm_limit_speed_mm_s"] * KMH_PER_MM_S)
        if not (cpu.rear_min and cpu.front_max and values["end_of_authority_valid"]):
            return 0.0
        variants = _Variants(self._plans, self.cbi, values)
        rear, front = cpu.rear_min, cpu.front_max
        settings = self._data.settings
        reach_mm = settings.train.length_mm + settings.authority.eoa_max_distance_mm
        path = self._data.track_map.walk(rear.reversed(), reach_mm, variants.is_permissive)
        front_mm = path.distance_to(front.block, front.abscissa_mm)
        if front_mm is None:
            return 0.0
        ahead = list(self._limits(path, front_mm, variants, values))
        speeds_mm_s = range(0, self._settings.mp_auth_limit_speed_mm_s, _STEP_MM_S)
        steps = bisect_left(
            speeds_mm_s, True, key=lambda at: self._trips(at, path, front, front_mm, ahead, values)
        )
        return steps * _STEP_MM_S * KMH_PER_MM_S

    def _trips(
        self,
        speed_mm_s: int,
        path: Path,
        front: Location,
        front_mm: int,
        ahead: list[Limit],
        values: Mapping[str, Any],
    ) -> bool:
        doubt_mm_s = values["train_max_speed_mm_s"] - values["train_min_speed_mm_s"]
        kinematics = Kinematics(
            train_max_speed_mm_s=speed_mm_s,
            train_min_speed_mm_s=max(0, speed_mm_s - doubt_mm_s),
            cog_length_max_mm=ceil_div(values["max_cog_calibration_um"], 1000),
        )
        heading = self._data.track_map.blocks[front.block].heading(front.orientation)
        self._prediction.step(kinematics, heading.worst_descent_mm_s2)
        energy = self._prediction.train_energy_mm2_s2
        front_min_mm = front_mm - values["location_uncertainty_mm"]
        bite_mm = front_mm + self._prediction.x2_eb_applied_mm
        curve = trace_curve(path, front_min_mm, bite_mm, energy, self._settings)
        return curve.runaway_mm is not None or any(
            energy >= limit.speed_mm_s**2 + curve.shed_until(limit.start_mm)
            for limit in ahead
            if limit.start_mm <= curve.horizon_mm
        )

    def _limits(
        self, path: Path, front_mm: int, variants: _Variants, values: Mapping[str, Any]
    ) -> Iterator[Limit]:
        yield Limit(LimitKind.TRAIN_MAXIMUM_SPEED, 0, self._settings.mp_auth_limit_speed_mm_s)
        yield limits.end_of_path(path, self._settings)
        for span in path.spans:
            yield from limits.permanent_limits(span)
            yield from limits.restrictive_zones(span, variants)
            if not values["tsr_control_inhibition"]:
                yield from self._temporary_limits(span, values["tsr_table_valid"])
            if values["block_mode_used"]:
                held = values["overlap_timer_permissive"]
                yield from limits.restrictive_signals(span, front_mm, variants, held)
        if (eoa_mm := values["eoa_distance_mm"]) is not None:
            front_min_mm = front_mm - values["location_uncertainty_mm"]
            yield Limit(LimitKind.END_OF_AUTHORITY, front_min_mm + eoa_mm)
        if (violated_mm := values["violated_limit_distance_mm"]) is not None:
            kind = LimitKind[values["violated_limit"].upper()]
            yield Limit(kind, front_mm + violated_mm, values["violated_limit_speed_mm_s"])

    def _temporary_limits(self, span: Span, table_valid: bool) -> Iterator[Limit]:
        if not table_valid:
            yield Limit(LimitKind.TSR, 0, self._data.settings.inputs.tsr_default_limit_speed_mm_s)
        for tsr in self.tsrs:
            if tsr.sent and tsr.block == span.block.id:
                enters_mm, leaves_mm = span.extent(
                    round(tsr.low_m * 1000), round(tsr.high_m * 1000)
                )
                if leaves_mm > 0:
                    yield Limit(LimitKind.TSR, enters_mm, round(tsr.limit_kmh / KMH_PER_MM_S))
