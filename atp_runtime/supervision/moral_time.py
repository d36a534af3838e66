"""Moral time: how long the interlocking keeps a route for a train that it may not have seen enter.

A signal's moral-time area is the first stretch beyond it, and is restrictive while the signal is.
"""

from dataclasses import dataclass

from atp_runtime.authority.result import VariantStates
from atp_runtime.data.offline import LogicalInputs
from atp_runtime.data.settings.supervision import SupervisionSettings
from atp_runtime.localization.result import Position, TrainEnvelope
from atp_runtime.supervision.standstill import brakes_for
from net.vocabulary import End


@dataclass(slots=True)
class RouteExclusivity:
    """For travel toward one end of the train."""

    not_on_restrictive_moral_time_area: bool = False
    route_exclusivity_guaranteed: bool = False
    moral_time_cycles: int = 0

    def step(self, proven_clear: bool, timeout_cycles: int) -> None:
        """Rule: RouteExclusivityGuaranteed. The route is the train's own until that end has gone
        longer than MTtimeout without being proven clear of restrictive moral-time areas."""
        self.not_on_restrictive_moral_time_area = proven_clear
        if proven_clear:
            self.moral_time_cycles = 0
            self.route_exclusivity_guaranteed = True
        elif self.route_exclusivity_guaranteed:
            self.moral_time_cycles += 1
            self.route_exclusivity_guaranteed = self.moral_time_cycles <= timeout_cycles


@dataclass(slots=True, init=False)
class MoralTime:
    end_1: RouteExclusivity
    end_2: RouteExclusivity
    hazardous_motion_on_non_exclusive_route: bool
    eb_on_non_exclusive_route: bool
    pb_on_non_exclusive_route: bool
    _settings: SupervisionSettings

    def __init__(self, settings: SupervisionSettings) -> None:
        self._settings = settings
        self.end_1 = RouteExclusivity()
        self.end_2 = RouteExclusivity()
        self.hazardous_motion_on_non_exclusive_route = False
        self.eb_on_non_exclusive_route = self.pb_on_non_exclusive_route = False

    def toward(self, end: End) -> RouteExclusivity:
        return self.end_1 if end is End.END_1 else self.end_2

    def step(
        self,
        logical: LogicalInputs,
        variants: VariantStates,
        position: Position,
        train_filtered_stopped: bool,
        eb_was_on: bool,
    ) -> None:
        """Rules: EBonNonExclusiveRoute, PBonNonExclusiveRoute. Outside restricted manual and
        block mode, a train whose route ahead is not guaranteed gets the emergency brake, or at
        standstill the brake that the project chose."""
        settings = self._settings
        front_clear, rear_clear = _ends_clear(position.envelope, variants, settings)
        front_end = position.train_front_end
        front, rear = self.toward(front_end), self.toward(front_end.other)
        front.step(front_clear, settings.mt_timeout_cycles)
        rear.step(rear_clear, settings.mt_timeout_cycles)
        hazard = not (
            front.route_exclusivity_guaranteed
            or logical.motion_protection_inhibition
            or logical.block_mode_used
        )
        self.hazardous_motion_on_non_exclusive_route = hazard
        self.eb_on_non_exclusive_route, self.pb_on_non_exclusive_route = brakes_for(
            hazard, settings.mt_immo_behaviour_at_fs, train_filtered_stopped, eb_was_on
        )


def _ends_clear(
    envelope: TrainEnvelope | None, variants: VariantStates, settings: SupervisionSettings
) -> tuple[bool, bool]:
    """Whether the front, and the rear, is proven outside the restrictive areas that it faces."""
    if envelope is None:
        return False, False
    front_clear = rear_clear = True
    reach_mm = settings.mt_area_length_mm + envelope.uncertainty_mm
    for span in envelope.path.spans:
        for signal in span.block.signals:
            for_front = signal.direction is span.direction
            signal_mm = span.distance_to(signal.abscissa_mm)
            passed_by_mm = envelope.path.length_mm - signal_mm if for_front else signal_mm
            if 0 < passed_by_mm <= reach_mm and not variants.is_permissive(signal.variant):
                front_clear = front_clear and not for_front
                rear_clear = rear_clear and for_front
    return front_clear, rear_clear
