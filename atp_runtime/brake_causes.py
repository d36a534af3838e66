"""Every reason to brake. A value is the name of the requirement's variable that asks for it."""

from enum import StrEnum


class EmergencyCause(StrEnum):
    OVER_ENERGY = "eb_for_over_energy"
    NON_EXCLUSIVE_ROUTE = "eb_on_non_exclusive_route"
    UNDETECTABLE_DANGER = "eb_for_undetectable_danger_risk"
    RM_OVER_SPEED = "eb_for_rm_over_speed"
    MEMORIZED_LOCATION_OVER_SPEED = "eb_for_memorized_location_over_speed"
    ROLLBACK = "eb_for_rollback_over_speed"
    REVERSE = "eb_for_reverse_over_speed"
    APPROACHABLE_SIGNAL_OVERRUN = "approachable_signal_overrun"
    PB_NOT_APPLIED_FOR_TRAIN_DOORS = "eb_for_pb_not_applied_due_to_train_doors"
    DEPARTURE_WITHOUT_TDCL = "eb_for_departure_without_tdcl"
    MOVING_WITHOUT_TDCL = "eb_for_moving_without_tdcl"
    DEPARTURE_WITHOUT_PSD_CLOSED = "eb_for_departure_without_psd_closed"
    PB_NOT_APPLIED_FOR_PSD = "eb_for_pb_not_applied_due_to_psd"
    END_DOOR = "eb_for_not_all_train_end_hold_doors_closed"
    EVACUATION_WHILE_LEAVING = "eb_for_evacuation_while_train_leaving_station"
    EVACUATION_WHEN_STOPPED = "eb_for_evacuation_with_train_stopped"
    OPERATIONAL_REQUEST = "eb_for_operational_request"
    SAFE_TIMER_FAILED = "safe_timer_failed"
    INCOMPATIBLE_DISTANT_ATP = "incompatible_distant_atp"
    TRAIN_NOT_KNOWN = "train_not_known"
    MAX_RESET_TIME = "max_reset_time"


class ParkingCause(StrEnum):
    OVER_ENERGY = "pb_for_over_energy"
    NON_EXCLUSIVE_ROUTE = "pb_on_non_exclusive_route"
    UNDETECTABLE_DANGER = "pb_for_undetectable_danger_risk"
    TRAIN_DOORS = "pb_for_train_doors_not_closed_and_locked"
    PSD_NOT_CLOSED = "pb_for_psd_not_closed_and_locked"
    PSD_OPENED = "pb_for_psd_opened_and_supervised_by_atp"
    OPERATIONAL_REQUEST = "pb_for_operational_request"
    EMERGENCY_BRAKE = "emergency_brake_commanded"
