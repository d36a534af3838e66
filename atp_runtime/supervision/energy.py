"""The comparison of the train's energy with every limit that it could reach."""

from collections.abc import Iterator
from dataclasses import dataclass

from atp_runtime.authority.result import Authority, VariantStates
from atp_runtime.data.settings.supervision import SupervisionSettings
from atp_runtime.data.track_map import Path, TrackMap
from atp_runtime.data.vital_data import VitalData
from atp_runtime.inputs.result import Inputs
from atp_runtime.localization.result import Position, TrainEnvelope
from atp_runtime.odometry.result import Kinematics
from atp_runtime.supervision import limits
from atp_runtime.supervision.braking_curve import BrakingCurve, least_shed_per_mm, trace_curve
from atp_runtime.supervision.limits import Limit, LimitKind
from atp_runtime.supervision.prediction import Prediction


@dataclass(slots=True, init=False)
class EnergySupervision:
    """The fields `violated_limit*` describe this cycle's worst violation, and are else None."""

    prediction: Prediction
    zone_vsl_not_exceed: bool
    point_vsl_not_exceed: bool
    violated_limit: LimitKind | None
    violated_limit_id: int | None
    violated_limit_speed_mm_s: int | None
    violated_limit_distance_mm: int | None
    """From the maximum front; 0 if the train may have reached it."""
    violated_limit_energy_mm2_s2: int | None
    """What `train_energy_mm2_s2` had to stay below."""
    _settings: SupervisionSettings
    _track_map: TrackMap
    _visibility_mm: int
    _least_shed_per_mm: int

    def __init__(self, data: VitalData) -> None:
        self._settings = data.settings.supervision
        self._track_map = data.track_map
        self._visibility_mm = data.settings.authority.eoa_max_distance_mm
        self._least_shed_per_mm = least_shed_per_mm(data.track_map, self._settings)
        self.prediction = Prediction(self._settings)
        self._forget_violation()
        self.zone_vsl_not_exceed = self.point_vsl_not_exceed = False

    def step(
        self,
        inputs: Inputs,
        kinematics: Kinematics,
        variants: VariantStates,
        position: Position,
        authority: Authority,
    ) -> bool:
        """Rule: TrainPossiblyOverEnergy. Outside restricted manual driving, the train is possibly
        over energy if it violates a zone or a point limit, or has no authority."""
        self._forget_violation()
        self.prediction.clear()
        self.zone_vsl_not_exceed = self.point_vsl_not_exceed = True
        if inputs.logical.motion_protection_inhibition:
            return False
        envelope = position.envelope
        if envelope is None or not authority.end_of_authority_valid:
            self.zone_vsl_not_exceed = self.point_vsl_not_exceed = False
            self._record(Limit(LimitKind.NO_AUTHORITY, 0), permitted_energy=0, front_max_mm=0)
            return True

        front = envelope.front_max
        heading = self._track_map.blocks[front.block].heading(front.orientation)
        self.prediction.step(kinematics, heading.worst_descent_mm_s2)
        path, curve = self._look_ahead(envelope, variants)
        for limit in self._limits(path, curve, envelope, inputs, variants, authority):
            if limit.start_mm <= curve.horizon_mm:
                self._compare(limit, curve, envelope.path.length_mm)
        return not (self.zone_vsl_not_exceed and self.point_vsl_not_exceed)

    def _look_ahead(
        self, envelope: TrainEnvelope, variants: VariantStates
    ) -> tuple[Path, BrakingCurve]:
        """The track from the minimum rear to past the furthest stop, and the curve along it."""
        energy = self.prediction.train_energy_mm2_s2
        front_max_mm = envelope.path.length_mm
        bite_mm = front_max_mm + self.prediction.x2_eb_applied_mm
        braking_mm = min(energy // self._least_shed_per_mm + 1, self._visibility_mm)
        path = self._track_map.walk(
            envelope.rear_min.reversed(),
            bite_mm + braking_mm + self._settings.open_track_end_distance_mm,
            variants.is_permissive,
        )
        front_min_mm = front_max_mm - envelope.uncertainty_mm
        return path, trace_curve(path, front_min_mm, bite_mm, energy, self._settings)

    def _limits(
        self,
        path: Path,
        curve: BrakingCurve,
        envelope: TrainEnvelope,
        inputs: Inputs,
        variants: VariantStates,
        authority: Authority,
    ) -> Iterator[Limit]:
        front_max_mm = envelope.path.length_mm
        yield Limit(LimitKind.TRAIN_MAXIMUM_SPEED, 0, self._settings.mp_auth_limit_speed_mm_s)
        for span in path.spans:
            if span.extent(span.low_mm, span.high_mm)[0] > curve.horizon_mm:
                break
            yield from limits.permanent_limits(span)
            yield from limits.temporary_limits(
                span, self._track_map.areas[span.block.zc].lc, inputs
            )
            yield from limits.restrictive_zones(span, variants)
            if inputs.logical.block_mode_used:
                overlaps_held = authority.overlap_timer_permissive
                yield from limits.restrictive_signals(span, front_max_mm, variants, overlaps_held)
            else:
                yield from limits.unauthorized_blocks(span, inputs)
        yield limits.end_of_path(path, self._settings)
        if authority.eoa_distance_mm is not None:
            eoa_mm = front_max_mm - envelope.uncertainty_mm + authority.eoa_distance_mm
            yield Limit(LimitKind.END_OF_AUTHORITY, eoa_mm)
        if curve.runaway_mm is not None:
            yield Limit(LimitKind.SLOPE_BEATS_BRAKE, curve.runaway_mm)

    def _compare(self, limit: Limit, curve: BrakingCurve, front_max_mm: int) -> None:
        """Rules: ZoneVSLnotExceed, PointVSLnotExceed. The train's energy must stay below each
        limit's own, plus, for a point beyond where the brake bites, what the brake sheds on the
        way there."""
        shed = curve.shed_until(limit.start_mm)
        permitted_energy = limit.speed_mm_s**2 + shed
        if self.prediction.train_energy_mm2_s2 < permitted_energy:
            return
        if shed == 0:
            self.zone_vsl_not_exceed = False
        else:
            self.point_vsl_not_exceed = False
        worst_energy = self.violated_limit_energy_mm2_s2
        if worst_energy is None or permitted_energy < worst_energy:
            self._record(limit, permitted_energy, front_max_mm)

    def _record(self, limit: Limit, permitted_energy: int, front_max_mm: int) -> None:
        self.violated_limit = limit.kind
        self.violated_limit_id = limit.id
        self.violated_limit_speed_mm_s = limit.speed_mm_s
        self.violated_limit_distance_mm = max(0, limit.start_mm - front_max_mm)
        self.violated_limit_energy_mm2_s2 = permitted_energy

    def _forget_violation(self) -> None:
        self.violated_limit = None
        self.violated_limit_id = None
        self.violated_limit_speed_mm_s = None
        self.violated_limit_distance_mm = None
        self.violated_limit_energy_mm2_s2 = None
