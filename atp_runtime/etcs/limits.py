"""The supervision limits of one target, as positions at a speed and as speeds at a position."""

from math import inf
from typing import Final

from atp_runtime.etcs.curve import Curve, Reaction
from atp_runtime.etcs.system_data import (
    DRIVER_S,
    EBI_MARGIN,
    PRE_INDICATION_S,
    SBI_MARGIN,
    WARNING_MARGIN,
    WARNING_S,
    TrainData,
)
from atp_runtime.etcs.targets import Target, TargetKind
from net.records import Record

_COASTING_MAX_M_S2: Final = 0.4
_INDICATION_MIN_S: Final = 5.0
_INDICATION_SHARE: Final = 0.8


class Motion(Record):
    speed_m_s: float
    under_reading_m_s: float = 0.0
    acceleration_m_s2: float = 0.0


class Limits(Record):
    """Positions or speeds. An EOA has no emergency limit: it is infinite."""

    emergency: float
    service: float
    warning: float
    permitted: float
    indication: float


class Approach:
    """A target with its curve, and the train's reaction times on the way there."""

    def __init__(self, target: Target, curve: Curve, train: TrainData) -> None:
        self.target = target
        self.curve = curve
        self.by_service_brake = target.kind is TargetKind.END_OF_AUTHORITY
        """Then its limits are for the estimated front, and else for the maximum safe front."""
        build_up = train.to_slow if target.speed_m_s > 0 else train.to_stop
        self._service_s = build_up.service_s if train.has_service_brake else 0.0
        self._indication_s = max(_INDICATION_SHARE * build_up.service_s, _INDICATION_MIN_S)
        self._traction_s = train.traction_cut_off_s
        if train.has_traction_cut_off:
            self._traction_s = max(self._traction_s - WARNING_S - self._service_s, 0.0)
        self._coasting_s = max(build_up.emergency_s - self._traction_s, 0.0)
        self.emergency_delay_s = self._traction_s + self._coasting_s

    def positions(self, motion: Motion) -> Limits:
        """Rule: EtcsSupervisionLimits. SBI lies the service brake's build-up before the EBI or the
        SBD; W and P lie 2 s and 4 s before SBI, and I the indication time before P."""
        speed_m_s = motion.speed_m_s
        if self.by_service_brake:
            emergency_m, braked_m = inf, self.curve.position_at(speed_m_s)
        else:
            emergency_m = braked_m = self._emergency_position_m(motion)
        service_m = braked_m - speed_m_s * self._service_s
        permitted_m = service_m - speed_m_s * DRIVER_S
        return Limits(
            emergency_m,
            service_m,
            service_m - speed_m_s * WARNING_S,
            permitted_m,
            permitted_m - speed_m_s * self._indication_s,
        )

    def speeds(self, position_m: float, motion: Motion) -> Limits:
        """The inverse of `positions`, down to the target's speed with each limit's own margin."""
        target_m_s = self.target.speed_m_s
        emergency_m_s, service_m_s, warning_m_s = (
            0.0 if self.target.is_stop else target_m_s + margin.at(target_m_s)
            for margin in (EBI_MARGIN, SBI_MARGIN, WARNING_MARGIN)
        )
        reaction = self._reaction(motion)
        permitted_s = self._service_s + DRIVER_S

        def before(lead_s: float, least_m_s: float) -> float:
            earlier = Reaction(reaction.delay_s + lead_s, reaction.gain_m_s, reaction.run_on_m)
            return max(self.curve.speed_at(position_m, earlier), least_m_s)

        return Limits(
            inf if self.by_service_brake else before(0.0, emergency_m_s),
            before(self._service_s, service_m_s),
            before(self._service_s + WARNING_S, warning_m_s),
            before(permitted_s, target_m_s),
            before(permitted_s + self._indication_s, target_m_s),
        )

    def pre_indication_m(self, ceiling_m_s: float, under_reading_m_s: float) -> float:
        indication_m = self.positions(Motion(ceiling_m_s, under_reading_m_s)).indication
        return indication_m - PRE_INDICATION_S * ceiling_m_s

    def _emergency_position_m(self, motion: Motion) -> float:
        """Rule: EtcsEBI. The emergency brake is commanded where a train that is faster than it
        reads, and gains speed until the brake bites, would just meet the EBD."""
        powered_m_s, coasted_m_s = self._gains_m_s(motion)
        true_m_s, target_m_s = motion.speed_m_s + motion.under_reading_m_s, self.target.speed_m_s
        cut_off_m_s = max(true_m_s + powered_m_s, target_m_s)
        run_m = max(true_m_s + powered_m_s / 2, target_m_s) * self._traction_s
        run_m += (cut_off_m_s + coasted_m_s / 2) * self._coasting_s
        return self.curve.position_at(cut_off_m_s + coasted_m_s) - run_m

    def _reaction(self, motion: Motion) -> Reaction:
        if self.by_service_brake:
            return Reaction()
        powered_m_s, coasted_m_s = self._gains_m_s(motion)
        unread_m_s = motion.under_reading_m_s
        run_on_m = (unread_m_s + powered_m_s / 2) * self._traction_s
        run_on_m += (unread_m_s + powered_m_s + coasted_m_s / 2) * self._coasting_s
        return Reaction(self.emergency_delay_s, unread_m_s + powered_m_s + coasted_m_s, run_on_m)

    def _gains_m_s(self, motion: Motion) -> tuple[float, float]:
        """Until traction is cut off, and from then until the brake bites."""
        gaining_m_s2 = max(motion.acceleration_m_s2, 0.0)
        coasting_m_s2 = min(gaining_m_s2, _COASTING_MAX_M_S2)
        return gaining_m_s2 * self._traction_s, coasting_m_s2 * self._coasting_s
