"""ETCS's system data, from a project's settings."""

from atp_runtime.data.settings.atp_setting import AtpSetting
from atp_runtime.etcs.steps import constant
from atp_runtime.etcs.system_data import BuildUp, NationalValues, TrainData
from net.vocabulary import CYCLE_MS


def train_data(settings: AtpSetting) -> TrainData:
    """A gamma train with the guaranteed performance on which CBTC relies, and a cycle to react.

    The service brake is expected to do as well. If it does not, the EBI still protects the train.
    """
    guaranteed = settings.supervision
    cut_off_ms = CYCLE_MS + guaranteed.eb_traction_cutoff_latency_ms
    emergency_ms = cut_off_ms + guaranteed.eb_traction_to_braking_latency_ms
    build_up = BuildUp(emergency_ms / 1000, settings.etcs.service_brake_build_up_ms / 1000)
    brake = constant(guaranteed.eb_guaranteed_normal_grip_mm_s2 / 1000)
    return TrainData(
        length_mm=settings.train.length_mm,
        max_speed_mm_s=guaranteed.mp_auth_limit_speed_mm_s,
        safe_brake_m_s2=brake,
        service_brake_m_s2=brake,
        to_stop=build_up,
        to_slow=build_up,
        traction_cut_off_s=cut_off_ms / 1000,
        has_service_brake=settings.etcs.service_brake_interface,
        has_traction_cut_off=True,
    )


def national_values(settings: AtpSetting) -> NationalValues:
    etcs = settings.etcs
    return NationalValues(
        staff_responsible_speed_mm_s=etcs.staff_responsible_speed_mm_s,
        roll_away_distance_mm=etcs.roll_away_distance_mm,
        post_trip_distance_mm=etcs.post_trip_distance_mm,
        override_speed_mm_s=etcs.override_speed_mm_s,
        override_distance_mm=etcs.override_distance_mm,
        override_cycles=etcs.override_time_cycles,
        reduced_adhesion_m_s2=settings.supervision.eb_guaranteed_reduced_grip_mm_s2 / 1000,
    )
