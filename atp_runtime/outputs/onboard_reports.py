"""What the distant ATP and the CCNV are told, every cycle."""

from atp_runtime.authority.result import Authority
from atp_runtime.brake_causes import EmergencyCause
from atp_runtime.doors.result import Doors
from atp_runtime.inputs.result import Inputs
from atp_runtime.localization.result import Position
from atp_runtime.odometry.result import Kinematics
from net.messages.dpram import Identity
from net.messages.onboard import AtpStatus, SyncReport
from net.records import replace


def sync_report(
    identity: Identity,
    inputs: Inputs,
    kinematics: Kinematics,
    position: Position,
    authority: Authority,
    doors: Doors,
) -> SyncReport:
    return SyncReport(
        loop_hour=inputs.atp_time,
        echoed_loop_hour=inputs.latest_time_other_core,
        core_id=identity.core_id,
        sub_system_id=identity.sub_system_id,
        settings_version=identity.settings_version,
        safe_application_version=identity.safe_application_version,
        zc_versions=identity.zc_versions,
        location=position.shared,
        train_filtered_stopped=kinematics.train_filtered_stopped,
        enable_door_opening=doors.enable_door_opening,
        psd_opening_order=doors.psd_opening_order,
        psds=doors.psds,
        overlap_expired=not authority.overlap_timer_permissive,
    )


def vouching_for_nothing(report: SyncReport) -> SyncReport:
    """The report of a core that is not operational: it still says who it is."""
    return replace(
        report,
        location=None,
        train_filtered_stopped=False,
        enable_door_opening=(False, False),
        psds=(None, None),
        overlap_expired=False,
    )


def atp_status(
    inputs: Inputs,
    kinematics: Kinematics,
    position: Position,
    authority: Authority,
    doors: Doors,
    *,
    operational: bool,
    route_guaranteed: bool,
    emergency_brake: bool,
    parking_brake: bool,
    emergency_causes: tuple[EmergencyCause, ...],
    advised_speed_mm_s: int | None,
) -> AtpStatus:
    envelope = position.envelope
    return AtpStatus(
        loop_hour=inputs.atp_time,
        operational=operational,
        valid_train_kinematic=kinematics.valid_train_kinematic,
        calibrated=kinematics.calibrated,
        train_filtered_stopped=kinematics.train_filtered_stopped,
        train_max_speed_mm_s=kinematics.train_max_speed_mm_s,
        train_min_speed_mm_s=kinematics.train_min_speed_mm_s,
        front_end=position.train_front_end,
        front_min=None if envelope is None else envelope.front_min,
        uncertainty_mm=0 if envelope is None else envelope.uncertainty_mm,
        block_mode_used=inputs.logical.block_mode_used,
        end_of_authority_valid=authority.end_of_authority_valid,
        eoa_distance_mm=authority.eoa_distance_mm,
        eoa_validity_cycles=authority.eoa_validity_cycles,
        enable_door_opening=doors.enable_door_opening if operational else (False, False),
        psds=doors.psds,
        emergency_brake=emergency_brake,
        parking_brake=parking_brake,
        emergency_causes=tuple([cause.value for cause in emergency_causes]),
        route_guaranteed=route_guaranteed,
        mem_location_not_confirmed=position.mem_location_not_confirmed,
        advised_speed_mm_s=advised_speed_mm_s,
    )
