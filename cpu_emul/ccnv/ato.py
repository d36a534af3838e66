"""Automatic train operation. It runs on both CCNVs, so that either can take over at once."""

from typing import Final

from atp_runtime.data.settings.atp_setting import AtpSetting
from atp_runtime.data.vital_data import VitalData
from cpu_emul.ccnv.stopping_mark import StoppingMark
from cpu_emul.ccnv.survey import Survey
from cpu_emul.ccnv.wayside import Wayside
from cpu_emul.driving.outlook import Outlook
from cpu_emul.driving.pilot import HOLD_M_S2, Pilot
from cpu_emul.driving.protection import Protection
from cpu_emul.driving.service import Situation, advance
from cpu_emul.layout import World, call_at
from net.messages.driving import CabReport, Fix, Progress, Stage
from net.messages.onboard import AtpStatus, PsdOperation, PsdOrder
from net.records import Record
from net.vocabulary import CYCLE_MS, DoorSide

_CALIBRATED_OVER_READ: Final = 1.01
_ADVICE_SHARE: Final = 0.96
"""ETCS compares its limits with a speed that is also up to a cog a cycle high."""
_TWIN_PATIENCE_MS: Final = 10_000
"""How long the standby's parking brake may delay a start."""


class Plan(Record):
    """The defaults are those of an ATO that does not know where the train is."""

    progress: Progress
    acceleration_m_s2: float | None = None
    within_limits: bool = False
    held: bool = False
    uncertainty_m: float = 0.0
    psd_operations: tuple[PsdOperation | None, PsdOperation | None] = (None, None)
    polled_cbis: tuple[int, ...] = ()


class Ato:
    def __init__(self, data: VitalData, world: World) -> None:
        self._data = data
        self._calls = world.calls
        self._protections = {each: protection_of(data.settings, each) for each in (False, True)}
        self._pilot = Pilot(world.stock)
        self._mark = StoppingMark()
        self._free_since_ms = 0
        self.wayside = Wayside(data)

    def plan(self, now_ms: int, cab: CabReport, own: Fix, twin: Fix | None, master: bool) -> Plan:
        status = own.status
        if status.front_min is None or status.front_end is not cab.front_end:
            return Plan(cab.progress, held=status.parking_brake)
        fixes = [own, twin] if twin is not None and _supervises(twin.status, cab) else [own]
        self.wayside.now_ms, self.wayside.block_mode = now_ms, status.block_mode_used
        survey = Survey(self._data, self.wayside, cab, status.front_min, fixes)
        sign = cab.front_end.sign
        bounds_m = survey.call_bounds_m(call_at(self._calls, cab.progress.call).place)
        call_m = self._mark.distance_m(cab.travelled_m * sign, bounds_m)
        psd_a, psd_b = survey.psd_ids()
        progress = advance(cab.progress, self._calls, _situation(cab, status, call_m))
        polled_cbis = survey.cbis() if status.block_mode_used else ()
        demand_m_s2, within_limits = None, status.end_of_authority_valid
        # In block mode on beacons alone, only the driver sees the signals.
        if within_limits and all(self.wayside.hears(cbi) for cbi in polled_cbis[:1]):
            demand_m_s2 = self._demand_m_s2(now_ms, cab, fixes, survey.outlook(), call_m)
            within_limits = self._pilot.within_limits
            if progress.stage is not Stage.RUNNING or progress != cab.progress:
                demand_m_s2 = HOLD_M_S2
        return Plan(
            progress=progress,
            acceleration_m_s2=demand_m_s2,
            within_limits=within_limits,
            held=self._is_held(now_ms, cab, fixes),
            uncertainty_m=max(fix.status.uncertainty_mm for fix in fixes) / 1000,
            psd_operations=(
                _psd_operation(psd_a, DoorSide.A, cab, status, master),
                _psd_operation(psd_b, DoorSide.B, cab, status, master),
            ),
            polled_cbis=polled_cbis,
        )

    def _demand_m_s2(
        self, now_ms: int, cab: CabReport, fixes: list[Fix], outlook: Outlook, call_m: float | None
    ) -> float:

        outlook.call_m = call_m
        if any(fix.status.mem_location_not_confirmed for fix in fixes):
            outlook.note_limit(0.0, self._data.settings.supervision.mem_loc_limit_speed_mm_s / 1000)
        for fix in fixes:
            if fix.status.advised_speed_mm_s is not None:
                outlook.advised_m_s = min(outlook.advised_m_s, fix.status.advised_speed_mm_s / 1000)
        protection = self._protections[all(fix.status.calibrated for fix in fixes)]
        outlook.advised_m_s *= _ADVICE_SHARE / protection.over_read
        gain_m_s2 = cab.acceleration_m_s2 * cab.front_end.sign
        return self._pilot.decide_m_s2(now_ms, outlook, protection, gain_m_s2)

    def _is_held(self, now_ms: int, cab: CabReport, fixes: list[Fix]) -> bool:
        """To start against the standby's parking brake would trip its emergency brake."""
        if fixes[0].status.parking_brake or cab.velocity_m_s != 0:
            self._free_since_ms = now_ms
            return fixes[0].status.parking_brake
        return fixes[-1].status.parking_brake and now_ms - self._free_since_ms < _TWIN_PATIENCE_MS


def _supervises(status: AtpStatus, cab: CabReport) -> bool:
    """Whether a core could still brake needlessly, and so be lost as a standby."""
    running = status.operational and not status.emergency_brake
    return running and status.end_of_authority_valid and status.front_end is cab.front_end


def _situation(cab: CabReport, status: AtpStatus, call_m: float | None) -> Situation:
    return Situation(
        now_ms=cab.time_ms,
        standing=cab.velocity_m_s == 0,
        call_m=call_m,
        doors_enabled=any(status.enable_door_opening),
        all_closed=cab.doors_locked and all(psd is None or psd.closed for psd in status.psds),
    )


def _psd_operation(
    psd_id: int | None, side: DoorSide, cab: CabReport, status: AtpStatus, master: bool
) -> PsdOperation | None:
    """Platform doors follow the train's. The standby gives no order, but keeps their state."""
    if psd_id is None:
        return None
    if not master:
        return PsdOperation(psd_id, PsdOrder.NO_ACTION)
    if cab.doors_commanded[side]:
        enabled = status.enable_door_opening[side]
        return PsdOperation(psd_id, PsdOrder.OPEN if enabled else PsdOrder.NO_ACTION)
    view = status.psds[side]
    to_close = cab.velocity_m_s == 0 and view is not None and not view.closed
    return PsdOperation(psd_id, PsdOrder.CLOSE if to_close else PsdOrder.NO_ACTION)


def protection_of(settings: AtpSetting, calibrated: bool) -> Protection:
    supervision, odometry = settings.supervision, settings.odometry
    brake_mm_s2 = min(
        supervision.eb_guaranteed_normal_grip_mm_s2, supervision.eb_guaranteed_reduced_grip_mm_s2
    )
    uncalibrated = odometry.default_cog_max_um / odometry.default_cog_min_um
    return Protection(
        traction_s=(CYCLE_MS + supervision.eb_traction_cutoff_latency_ms) / 1000,
        coasting_s=supervision.eb_traction_to_braking_latency_ms / 1000,
        traction_m_s2=tuple(
            (step.from_speed_mm_s / 1000, step.acceleration_mm_s2 / 1000)
            for step in supervision.traction_max_acc
        ),
        brake_m_s2=brake_mm_s2 / 1000,
        over_read=_CALIBRATED_OVER_READ if calibrated else uncalibrated,
    )
