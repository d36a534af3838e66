"""A 120 m train with 1 m/s2 of safe deceleration, and lines for it. Metres and km/h go in."""

from atp_runtime.etcs.profile import Draft
from atp_runtime.etcs.steps import Stretch, constant
from atp_runtime.etcs.system_data import BuildUp, NationalValues, TrainData
from atp_runtime.etcs.track import MovementAuthority, Track

NATIONAL = NationalValues()
TRAIN = TrainData(
    length_mm=120_000,
    max_speed_mm_s=50_000,
    safe_brake_m_s2=constant(1.0),
    service_brake_m_s2=constant(1.0),
    to_stop=BuildUp(2.0, 1.0),
    to_slow=BuildUp(2.0, 1.0),
    has_service_brake=True,
    has_traction_cut_off=True,
)


def mm(metres):
    return round(metres * 1000)


def mm_s(speed_kmh):
    return mm(speed_kmh / 3.6)


def limit(start_m, end_m, speed_kmh, **more):
    return Stretch(mm(start_m), mm(end_m), mm_s(speed_kmh), **more)


def slope(start_m, end_m, permil):
    return Stretch(mm(start_m), mm(end_m), permil)


def authority(end_m, overlap_m=0, **more):
    return MovementAuthority(mm(end_m), mm(end_m + overlap_m), **more)


def track(end=5000, **profiles):
    """Level, and good for 80 km/h, unless told otherwise."""
    plain = {"static_speeds": (limit(-1000, 9000, 80),), "gradients": (slope(-1000, 9000, 0),)}
    return Track(end if isinstance(end, MovementAuthority) else authority(end), **plain | profiles)


def profile_of(described, train=TRAIN):
    return Draft(train, NATIONAL, described, described.authority).advance(1000)
