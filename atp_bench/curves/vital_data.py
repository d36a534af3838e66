"""A case as the data that a CPU holds."""

from collections.abc import Sequence

from atp_bench.curves.case import Case
from atp_runtime.etcs import brake_models
from atp_runtime.etcs.steps import FAR_MM, Steps, Stretch, from_table
from atp_runtime.etcs.system_data import KMH, BuildUp, TrainData
from atp_runtime.etcs.track import MovementAuthority, Track


def train_of(case: Case) -> TrainData:
    percentage = case.brake_percentage or 0.0
    emergency = _brake(case.a_brake_emergency_kmh_ms2, percentage)
    if case.train_type == "gamma":
        dry, wet = _by_speed(case.kdry), _by_speed(case.kwet)
        safe = brake_models.gamma_safe_brake(emergency, dry, wet, case.m_nvavadh)
    else:
        by_length = from_table(case.kr_int).at(case.train_length_m)
        safe = brake_models.lambda_safe_brake(emergency, _by_speed(case.kv_int), by_length)
    service_percentage = min(percentage, brake_models.SERVICE_PERCENTAGE_MAX)
    return TrainData(
        length_mm=_mm(case.train_length_m),
        max_speed_mm_s=_mm(case.v_mrsp_kmh * KMH),
        safe_brake_m_s2=safe,
        service_brake_m_s2=_brake(case.a_brake_service_kmh_ms2, service_percentage),
        to_stop=_build_up(case, to_stop=True),
        to_slow=_build_up(case, to_stop=False),
        traction_cut_off_s=case.t_traction_cut_off_s,
        has_service_brake=case.service_brake_interface,
        has_traction_cut_off=case.traction_cut_off_interface,
        rotating_mass=None if case.m_rotating_nom_pct is None else case.m_rotating_nom_pct / 100,
        antenna_to_front_mm=_mm(case.antenna_to_front_m),
    ).checked()


def track_of(case: Case) -> Track:
    rows = case.gradients_m_permil
    edges_mm = [*(_mm(start_m) for start_m, _ in rows), FAR_MM]
    return Track(
        gradients=tuple(
            Stretch(edges_mm[index], edges_mm[index + 1], permil)
            for index, (_, permil) in enumerate(rows)
        ),
        slippery=(Stretch(-FAR_MM, FAR_MM, 0),) if case.reduced_adhesion else (),
    )


def authority_of(case: Case) -> MovementAuthority:
    target = case.target
    supervised_mm = _mm(target.position_m + target.eoa_to_svl_m)
    return MovementAuthority(_mm(target.position_m), supervised_mm, _mm(target.speed_kmh * KMH))


def _brake(rows: Sequence[tuple[float, float]] | None, percentage: float) -> Steps:
    return brake_models.converted_deceleration(percentage) if rows is None else _by_speed(rows)


def _build_up(case: Case, *, to_stop: bool) -> BuildUp:
    emergency_s, service_s = case.t_be_s, case.t_bs_s
    if emergency_s is None or service_s is None:
        converted = brake_models.converted_build_up(
            case.brake_position, case.train_length_m, to_stop=to_stop
        )
        emergency_s = converted.emergency_s if emergency_s is None else emergency_s
        service_s = converted.service_s if service_s is None else service_s
    return BuildUp(emergency_s * (case.kt_int if case.train_type == "lambda" else 1), service_s)


def _by_speed(rows: Sequence[tuple[float, float]]) -> Steps:
    return from_table([(speed_kmh * KMH, value) for speed_kmh, value in rows])


def _mm(metres: float) -> int:
    return round(metres * 1000)
