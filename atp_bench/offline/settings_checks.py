"""What the types of the settings cannot say: the sign of each, and how they must stand together.

A number must be more than 0 unless it is listed here. Settings are named as the records' fields.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from operator import attrgetter
from typing import Any, Final

from atp_bench.offline.problems import metres
from atp_runtime.data.settings.atp_setting import AtpSetting
from atp_runtime.data.settings.odometry import OdometrySettings
from atp_runtime.data.settings.supervision import SupervisionSettings
from atp_runtime.data.settings.train import TrainSettings
from net.fields import field_values
from net.loop_hours import LOOP_HOURS
from net.records import Record, values_of
from net.vocabulary import CYCLES_PER_SECOND

_MAY_BE_ZERO: Final = frozenset(
    {
        "train.version",
        "train.train_type_id",
        "train.end_2_beacon_antenna_distance_mm",
        "inputs.first_loop_hour",
        "inputs.other_atp_max_delay_cycles",
        "inputs.tsr_default_limit_speed_mm_s",
        "odometry.max_reversed_motion_mm",
        "odometry.radar_speed_threshold_mm_s",
        "odometry.radar_deviation_above_threshold_permille",
        "odometry.radar_deviation_below_threshold_mm_s",
        "localization.mem_location_max_distance_mm",
        "authority.variants_bm_production_latency_radio_cycles",
        "authority.variants_bm_als_presence_timer_cycles",
        "supervision.eb_traction_cutoff_latency_ms",
        "supervision.eb_traction_to_braking_latency_ms",
        "supervision.traction_max_acc",
        "supervision.mp_inhibition_limit_speed_mm_s",
        "supervision.open_track_end_distance_mm",
        "supervision.closed_track_end_speed_mm_s",
        "supervision.mp_auth_altitude_max_error_mm",
        "supervision.mt_timeout_cycles",
        "supervision.mt_area_length_mm",
        "supervision.nude_limit_distance_mm",
        "supervision.nude_distance_without_motion_available_mm",
        "supervision.nude_train_stop_duration_before_eb_release_cycles",
        "supervision.mp_not_auth_limit_speed",
        "supervision.rollback_dist_without_motion_available_mm",
        "supervision.reverse_limit",
        "supervision.reverse_dist_without_motion_available_mm",
        "doors.psd_opening_command_validity_cycles",
        "doors.evacuation_station_area_length_mm",
        "doors.psd_parking_brake_latency_cycles",
    }
)
_NEGATIVE: Final = frozenset(
    {
        "odometry.braking_start_acc_mm_s2",
        "odometry.sliding_start_acc_mm_s2",
        "odometry.sliding_stop_acc_mm_s2",
    }
)
_OF_EITHER_SIGN: Final = frozenset(
    {"train.odo_cog_increasing", "authority.variants_bm_production_latency_beacon_cycles"}
)
_RENEWED_BY: Final = {
    "inputs.eoa_validity_cycles": "outputs.location_report_period_cycles",
    "inputs.cbtc_variant_validity_cycles": "outputs.location_report_period_cycles",
    "inputs.lc_loop_hour_validity_cycles": "outputs.version_report_period_cycles",
    "inputs.version_authorization_validity_cycles": "outputs.version_report_period_cycles",
    "inputs.tsr_validity_cycles": "outputs.version_report_period_cycles",
    "authority.variants_bm_low_validity_cycles": "outputs.cbi_variant_request_period_cycles",
    "doors.psd_status_validity_cycles": "outputs.ci_setting_period_cycles",
}

_LONGEST_DAYS: Final = 150
"""Well short of the age that stands for a message that never came."""
_LONGEST_CYCLES: Final = _LONGEST_DAYS * 24 * 3600 * CYCLES_PER_SECOND
_WHOLE_PERMILLE: Final = 1000
_RM_CONDITIONS: Final = 4

_Demand = tuple[str, bool, str]
"""A place, whether its value will do, and what to say if not."""


def settings_findings(settings: AtpSetting) -> list[tuple[str, str]]:
    """Each place whose value makes no sense, once, with the cause."""
    findings: dict[str, str] = {}
    for place, is_met, cause in (
        *_range_demands(settings),
        *_train_demands(settings.train),
        *_odometry_demands(settings.odometry),
        *_supervision_demands(settings.supervision),
        *_timing_demands(settings),
    ):
        if not is_met:
            findings.setdefault(place, cause)
    return list(findings.items())


def _range_demands(settings: AtpSetting) -> Iterator[_Demand]:
    for area, record in field_values(settings).items():
        for field, value in field_values(record).items():
            setting = f"{area}.{field}"
            for place, number in _numbers(setting, value):
                if setting in _NEGATIVE:
                    yield place, number < 0, "must be less than 0"
                elif setting in _MAY_BE_ZERO:
                    yield place, number >= 0, "must not be negative"
                elif setting not in _OF_EITHER_SIGN:
                    yield place, number > 0, "must be more than 0"
                if field.endswith("_cycles"):
                    cause = f"must be within {_LONGEST_DAYS} days"
                    yield place, abs(number) <= _LONGEST_CYCLES, cause


def _numbers(place: str, value: Any) -> Iterator[tuple[str, int]]:
    """Those of a table too. A Boolean or a choice is no number."""
    if isinstance(value, Record):
        for field, part in field_values(value).items():
            yield from _numbers(f"{place}.{field}", part)
    elif isinstance(value, tuple):
        for number, item in enumerate(value, start=1):
            yield from _numbers(f"{place}[{number}]", item)
    elif type(value) is int:
        yield place, value


def _train_demands(train: TrainSettings) -> Iterator[_Demand]:
    yield (
        "train.end_2_beacon_antenna_distance_mm",
        max(train.end_2_beacon_antenna_distance_mm) <= train.length_mm,
        f"each antenna must be on the train, which is {metres(train.length_mm)} long",
    )
    yield (
        "train.odo_cog_increasing",
        set(train.odo_cog_increasing) <= {1, -1},
        "each must be 1 or -1",
    )


def _odometry_demands(odometry: OdometrySettings) -> Iterator[_Demand]:
    for field in ("cali_max_ratio_permille", "sliding_coefficient_permille"):
        is_met = getattr(odometry, field) >= _WHOLE_PERMILLE
        yield f"odometry.{field}", is_met, "must be at least 100 %"
    for field in (
        "cali_min_ratio_permille",
        "slipping_coefficient_permille",
        "radar_deviation_above_threshold_permille",
    ):
        is_met = getattr(odometry, field) <= _WHOLE_PERMILLE
        yield f"odometry.{field}", is_met, "must be at most 100 %"
    for lesser, greater in (
        ("default_cog_min_um", "default_cog_max_um"),
        ("odo_max_cog_on_interrupt", "odo_max_cog_on_cycle"),
        ("sliding_start_acc_mm_s2", "sliding_stop_acc_mm_s2"),
        ("sliding_stop_acc_mm_s2", "braking_start_acc_mm_s2"),
        ("traction_start_acc_mm_s2", "slipping_stop_acc_mm_s2"),
        ("slipping_stop_acc_mm_s2", "slipping_start_acc_mm_s2"),
    ):
        is_met = getattr(odometry, lesser) <= getattr(odometry, greater)
        yield f"odometry.{lesser}", is_met, f"must not exceed odometry.{greater}"


def _supervision_demands(limits: SupervisionSettings) -> Iterator[_Demand]:
    yield (
        "supervision.eb_guaranteed_reduced_grip_mm_s2",
        limits.eb_guaranteed_reduced_grip_mm_s2 <= limits.eb_guaranteed_normal_grip_mm_s2,
        "must not exceed supervision.eb_guaranteed_normal_grip_mm_s2",
    )
    yield (
        "supervision.mp_inhibition_limit_speed_mm_s",
        1 <= len(limits.mp_inhibition_limit_speed_mm_s) <= _RM_CONDITIONS,
        f"must list 1 to {_RM_CONDITIONS} speeds, one for each condition in use",
    )
    yield _steps_demand("traction_max_acc", limits.traction_max_acc, "speeds")
    yield _steps_demand("reverse_limit", limits.reverse_limit, "distances")
    yield _steps_demand("mp_not_auth_limit_speed", limits.mp_not_auth_limit_speed, "distances")
    yield (
        "supervision.mp_not_auth_limit_speed",
        all(step.speed_mm_s > 0 for step in limits.mp_not_auth_limit_speed[:1]),
        "its first speed must be more than 0, or the train is braked for good at power-up",
    )


def _steps_demand(field: str, steps: Sequence[Record], what: str) -> _Demand:
    starts = [values_of(step)[0] for step in steps]
    is_met = starts[:1] == [0] and all(low < high for low, high in pairwise(starts))
    return f"supervision.{field}", is_met, f"its {what} must start at 0 and increase"


def _timing_demands(settings: AtpSetting) -> Iterator[_Demand]:
    yield (
        "inputs.first_loop_hour",
        settings.inputs.first_loop_hour < LOOP_HOURS,
        f"must be less than {LOOP_HOURS}",
    )
    authority = settings.authority
    yield (
        "authority.variants_bm_low_validity_cycles",
        authority.variants_bm_low_validity_cycles <= authority.variants_bm_full_validity_cycles,
        "must not exceed authority.variants_bm_full_validity_cycles",
    )
    for validity, period in _RENEWED_BY.items():
        yield (
            validity,
            attrgetter(validity)(settings) > attrgetter(period)(settings),
            f"must be longer than {period}, or it lapses before each renewal",
        )
