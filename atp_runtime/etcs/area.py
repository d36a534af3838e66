"""ETCS level 2 as the cycle's supervision, on the platform's odometry, map and radio."""

from dataclasses import dataclass
from typing import Final

from atp_runtime.authority.result import Authority, VariantStates
from atp_runtime.brake_causes import EmergencyCause, ParkingCause
from atp_runtime.data.identity import core_end
from atp_runtime.data.settings.atp_setting import AtpSetting
from atp_runtime.data.vital_data import VitalData
from atp_runtime.etcs.brakes import Commands
from atp_runtime.etcs.kernel import Kernel
from atp_runtime.etcs.levels import Level
from atp_runtime.etcs.modes import SUPERVISED, Mode
from atp_runtime.etcs.positioning import between
from atp_runtime.etcs.project_data import national_values, train_data
from atp_runtime.etcs.route import Route, Way
from atp_runtime.etcs.sensing import Sensing
from atp_runtime.etcs.track import MovementAuthority, ReleaseSource, TrackMessage
from atp_runtime.inputs.result import Inputs, RbcTerms
from atp_runtime.localization.result import Position
from atp_runtime.odometry.result import Kinematics
from atp_runtime.supervision.approachable_speeds import ApproachableSpeeds
from atp_runtime.supervision.result import Supervision
from atp_runtime.supervision.standstill import brakes_for
from net.messages.dpram import Identity
from net.messages.rbc import RbcOrder
from net.records import replace
from net.vocabulary import End

_FAR_MM: Final = 600_000
_FAR_STEP_MM: Final = 50_000
"""An authority that moves on with the train is taken in steps, to spare a new profile each time."""
_SET_OFF_MM_S: Final = 550
"""With a lower permitted speed, a train could creep past its EOA from one start to the next."""


@dataclass(slots=True, init=False)
class EtcsArea:
    kernel: Kernel
    etcs_eb_for_no_authority: bool
    etcs_pb_for_no_authority: bool
    etcs_eb_for_closed_track: bool
    etcs_pb_for_closed_track: bool
    etcs_pb_at_end_of_authority: bool
    _settings: AtpSetting
    _antenna_mm: int
    _on_sight_mm_s: int
    _speeds: ApproachableSpeeds
    _sensing: Sensing
    _route: Route
    _front_end: End | None
    _offered: tuple[Way, tuple[RbcOrder, ...]] | None
    _on_closed_track: bool

    def __init__(self, data: VitalData, identity: Identity, speeds: ApproachableSpeeds) -> None:
        """`speeds` guards the restricted manual selector, whichever system supervises."""
        self._settings = settings = data.settings
        national = national_values(settings)
        self.kernel = Kernel(train_data(settings), national, Level.LEVEL_2)
        self._on_sight_mm_s = national.on_sight_speed_mm_s
        self.etcs_eb_for_no_authority = self.etcs_pb_for_no_authority = False
        self.etcs_eb_for_closed_track = self.etcs_pb_for_closed_track = False
        self.etcs_pb_at_end_of_authority = self._on_closed_track = False
        self._antenna_mm = settings.train.end_2_beacon_antenna_distance_mm[core_end(identity) - 1]
        self._speeds, self._sensing, self._route = speeds, Sensing(), Route(data)
        self._front_end = self._offered = None

    def step(
        self,
        inputs: Inputs,
        kinematics: Kinematics,
        variants: VariantStates,
        position: Position,
        authority: Authority,
        eb_was_on: bool,
    ) -> Supervision:
        kernel, front_end = self.kernel, position.train_front_end
        desk = self._sensing.desk(inputs, front_end, kernel.modes.etcs_mode in SUPERVISED)
        if front_end is not self._front_end:
            self._turn_round(front_end)
            desk = replace(desk, open=False)
        situation = self._sensing.motion(kinematics, front_end)
        self._on_closed_track = False
        message = fix = None
        eoa_mm, terms = authority.eoa_distance_mm, inputs.rbc_terms
        if position.envelope is None:
            self._route.forget()
        elif eoa_mm is not None and terms is not None:
            envelope, front_mm = position.envelope, kernel.linking.etcs_front_max_mm
            ahead_mm = eoa_mm + _overlap_mm(authority, terms)
            same_axis = self._route.follow(envelope, ahead_mm, variants, front_mm)
            if not same_axis or kernel.database.track.authority is None:
                front_mm = self._route.front_max_mm
                fix = between(front_mm - envelope.uncertainty_mm, front_mm)
            end_mm = self._route.front_max_mm - envelope.uncertainty_mm + eoa_mm
            way = self._way(inputs, variants, terms, end_mm)
            message = self._news(inputs, way, anew=fix is not None)
        commands = kernel.step(
            replace(
                situation,
                desk=desk,
                fix=fix,
                message=message,
                orders=tuple(self._route.placed(inputs.rbc_orders)),
                radio_silent=eoa_mm is None or terms is None,
            )
        )
        self._speeds.step(inputs.logical, kinematics, position)
        self._hold(inputs, kinematics.train_filtered_stopped, eb_was_on)
        return self._result(commands)

    def _turn_round(self, front_end: End) -> None:
        self._front_end = front_end
        to_end_1_mm = self._settings.train.length_mm - self._antenna_mm
        self.kernel.turn_round(to_end_1_mm if front_end is End.END_1 else self._antenna_mm)
        self._route.forget()

    def _way(self, inputs: Inputs, variants: VariantStates, terms: RbcTerms, eoa_mm: int) -> Way:
        """The route's end is the SvL. Closed track ends the authority: ETCS has no such zone."""
        route = self._route
        restrictions = tuple(route.restrictions(inputs, variants))
        closed_mm = [each.start_mm for each in restrictions if each.value == 0]
        self._on_closed_track = any(at_mm <= route.front_max_mm for at_mm in closed_mm)
        end_mm = min([route.end_mm, *[at_mm for at_mm in closed_mm if at_mm > route.front_max_mm]])
        if end_mm - route.front_max_mm > _FAR_MM:
            end_mm -= end_mm % _FAR_STEP_MM
        source = ReleaseSource.ON_BOARD if end_mm > eoa_mm else ReleaseSource.TRACKSIDE
        return route.way(
            MovementAuthority(
                min(eoa_mm, end_mm), end_mm, release_source=source, timer_cycles=terms.timer_cycles
            ),
            tuple([each for each in restrictions if each.value > 0]),
            tuple(route.stretches(terms.on_sight, self._on_sight_mm_s)),
        )

    def _news(self, inputs: Inputs, way: Way, anew: bool) -> TrackMessage | None:
        overriding = self.kernel.override.etcs_override_active
        if overriding and inputs.logical.motion_protection_inhibition:
            return None
        if not anew and (way, inputs.rbc_orders) == self._offered:
            return None
        self._offered = way, inputs.rbc_orders
        return self._route.describe(way)

    def _hold(self, inputs: Inputs, stopped: bool, eb_was_on: bool) -> None:
        """Rule: EtcsBrakeCommands. Outside restricted manual driving, a train with no authority or
        on closed track is braked, and one that stands at its end of authority is held."""
        protected = not inputs.logical.motion_protection_inhibition
        mode, monitoring = self.kernel.modes.etcs_mode, self.kernel.monitoring
        behaviour = self._settings.supervision.mp_auth_immo_behaviour_at_fs
        unauthorized = protected and mode not in SUPERVISED and mode is not Mode.TR
        self.etcs_eb_for_no_authority, self.etcs_pb_for_no_authority = brakes_for(
            unauthorized, behaviour, stopped, eb_was_on
        )
        self.etcs_eb_for_closed_track, self.etcs_pb_for_closed_track = brakes_for(
            protected and self._on_closed_track, behaviour, stopped, eb_was_on
        )
        self.etcs_pb_at_end_of_authority = (
            stopped
            and monitoring.etcs_target_speed_mm_s == 0
            and monitoring.etcs_permitted_speed_mm_s < _SET_OFF_MM_S
        )

    def _advised_mm_s(self) -> int | None:
        """The driver knows the line's limits, but only the display tells him of on-sight areas."""
        monitoring = self.kernel.monitoring
        indication_mm_s = monitoring.etcs_indication_speed_mm_s
        if self.kernel.modes.etcs_mode not in SUPERVISED:
            return None
        ceiling_mm_s = monitoring.etcs_ceiling_speed_mm_s
        return ceiling_mm_s if indication_mm_s is None else min(indication_mm_s, ceiling_mm_s)

    def _result(self, commands: Commands) -> Supervision:
        speeds = self._speeds
        emergency = {
            EmergencyCause.ETCS_NO_AUTHORITY: self.etcs_eb_for_no_authority,
            EmergencyCause.ETCS_CLOSED_TRACK: self.etcs_eb_for_closed_track,
            EmergencyCause.RM_OVER_SPEED: speeds.eb_for_rm_over_speed,
            EmergencyCause.MEMORIZED_LOCATION_OVER_SPEED: (
                speeds.eb_for_memorized_location_over_speed
            ),
        }
        parking = {
            ParkingCause.ETCS_NO_AUTHORITY: self.etcs_pb_for_no_authority,
            ParkingCause.ETCS_CLOSED_TRACK: self.etcs_pb_for_closed_track,
            ParkingCause.ETCS_END_OF_AUTHORITY: self.etcs_pb_at_end_of_authority,
        }
        return Supervision(
            (*commands.emergency_causes, *[cause for cause, asks in emergency.items() if asks]),
            (*commands.service_causes, *[cause for cause, asks in parking.items() if asks]),
            route_guaranteed=True,  # ETCS has no moral time for the driver to run out of.
            traction_cut_off=commands.traction_cut_off,
            advised_speed_mm_s=self._advised_mm_s(),
            rbc_replies=self.kernel.orders.replies,
        )


def _overlap_mm(authority: Authority, terms: RbcTerms) -> int:
    """The two come in messages of their own, so the overlap may be that of another EOA."""
    eoa, overlap = authority.eoa, terms.overlap
    if eoa is None or overlap is None:
        return 0
    same = (eoa.block, eoa.abscissa_mm) == (overlap.block, overlap.abscissa_mm)
    return overlap.length_mm if same else 0
