"""The true train, and the proof that it is no worse than the ATP's settings assume."""

from collections.abc import Iterator
from typing import Final

from atp_bench.offline.gradients import GRAVITY_MM_S2
from atp_bench.offline.problems import Problems, metres
from atp_bench.offline.source import ProjectSource, TrainSource
from atp_bench.units import in_kmh
from atp_runtime.data.settings.atp_setting import AtpSetting
from atp_runtime.data.settings.supervision import SupervisionSettings
from cpu_emul.layout import RollingStock

_COGS_PER_TURN: Final = 100
_RESISTANCE_SPEED_M_S: Final = 100 / 3.6

_Finding = tuple[str, str]
"""A key, and what is wrong with its value."""


def rolling_stock(train: TrainSource, settings: AtpSetting) -> RollingStock:
    antenna_1_mm, antenna_2_mm = settings.train.end_2_beacon_antenna_distance_mm
    return RollingStock(
        length_m=settings.train.length_mm / 1000,
        mass_kg=train.mass,
        rotating_mass_share=train.rotating_mass,
        max_speed_kmh=in_kmh(train.max_speed),
        max_traction_n=train.max_traction,
        max_power_w=train.max_power,
        resistance=(
            train.resistance_constant,
            train.resistance_linear_at_100_kmh / _RESISTANCE_SPEED_M_S,
            train.resistance_quadratic_at_100_kmh / _RESISTANCE_SPEED_M_S**2,
        ),
        service_brake_m_s2=train.service_brake,
        emergency_brake_m_s2=train.emergency_brake,
        traction_cutoff_s=train.traction_cutoff,
        brake_build_up_s=train.brake_build_up,
        wheel_circumference_m=train.wheel_circumference,
        antennas_m=(antenna_1_mm / 1000, antenna_2_mm / 1000),
        restricted_manual_kmh=in_kmh(train.restricted_manual_speed),
        reverse_kmh=in_kmh(train.reverse_speed),
    )


def check_stock(project: ProjectSource, settings: AtpSetting, problems: Problems) -> None:
    for key, cause in (
        *_brake_findings(project.train, settings.supervision),
        *_traction_findings(project.train, settings.supervision),
        *_wheel_findings(project.train, settings),
        *_line_findings(project, settings.train.length_mm),
    ):
        problems.add(key, cause)


def _brake_findings(train: TrainSource, assumed: SupervisionSettings) -> Iterator[_Finding]:
    rates_mm_s2 = assumed.eb_guaranteed_normal_grip_mm_s2, assumed.eb_guaranteed_reduced_grip_mm_s2
    guaranteed = max(rates_mm_s2) / 1000
    if train.emergency_brake < guaranteed:
        yield "train.emergency_brake", f"weaker than the {guaranteed} m/s2 that the ATP counts on"
    cutoff_ms = assumed.eb_traction_cutoff_latency_ms
    if train.traction_cutoff > cutoff_ms / 1000:
        yield "train.traction_cutoff", f"longer than the {cutoff_ms / 1000} s that the ATP allows"
    reaction_s = (cutoff_ms + assumed.eb_traction_to_braking_latency_ms) / 1000
    if round(train.traction_cutoff + train.brake_build_up, 6) > reaction_s:
        cause = f"with traction_cutoff, longer than the {reaction_s} s that the ATP allows"
        yield "train.brake_build_up", cause


def _traction_m_s2(train: TrainSource, speed_m_s: float) -> float:
    force_n = train.max_traction
    if force_n * speed_m_s > train.max_power:
        force_n = train.max_power / speed_m_s
    return force_n / (train.mass * (1 + train.rotating_mass))


def _traction_findings(train: TrainSource, assumed: SupervisionSettings) -> Iterator[_Finding]:
    """Traction never grows with speed, so each step of the table is tested at its start."""
    for step in assumed.traction_max_acc:
        speed_m_s, allowed = step.from_speed_mm_s / 1000, step.acceleration_mm_s2 / 1000
        acceleration = _traction_m_s2(train, speed_m_s)
        if speed_m_s <= train.max_speed and acceleration > allowed:
            yield (
                "train",
                f"its traction gives {acceleration:.3f} m/s2 at {in_kmh(speed_m_s):.0f} km/h, more "
                f"than the {allowed} m/s2 of the setting traction_max_acc",
            )


def _wheel_findings(train: TrainSource, settings: AtpSetting) -> Iterator[_Finding]:
    least_m, most_m = (
        cog_um * _COGS_PER_TURN / 1_000_000
        for cog_um in (settings.odometry.default_cog_min_um, settings.odometry.default_cog_max_um)
    )
    if not least_m <= train.wheel_circumference <= most_m:
        cause = f"outside the {least_m} m to {most_m} m of the ATP's default calibration"
        yield "train.wheel_circumference", cause


def _line_findings(project: ProjectSource, train_mm: int) -> Iterator[_Finding]:
    train = project.train
    for track in project.tracks:
        for platform in track.platforms:
            length_mm = platform.high_mm - platform.low_mm
            if length_mm <= train_mm:
                cause = f"{metres(length_mm)} is too short for the train of {metres(train_mm)}"
                yield f"platform {platform.name!r}", cause
        steepest = max((abs(gradient.slope) for gradient in track.gradients), default=0)
        pull_m_s2 = steepest * GRAVITY_MM_S2 / 1000 / (1 + train.rotating_mass)
        slope = f"the {steepest * 1000:g} permil of {track.place}"
        if _traction_m_s2(train, 0) <= pull_m_s2:
            yield "train.max_traction", f"too weak to start on {slope}"
        if train.service_brake <= pull_m_s2:
            yield "train.service_brake", f"too weak to stop on {slope}"
