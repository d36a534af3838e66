"""A train placed on a small map, and the results of the areas that come before supervision."""

from atp_runtime.authority.result import Authority
from atp_runtime.data.offline import LogicalInputs
from atp_runtime.data.track_objects import Variant
from atp_runtime.inputs.result import Inputs, TsrTable
from atp_runtime.localization.result import Position, TrainEnvelope
from atp_runtime.odometry.result import Kinematics
from net.records import replace
from net.vocabulary import Direction, End, Location
from tests.maps import TYPICAL_SETTINGS

TRAIN_MM = 120_000
BLOCK_MM = 500_000
SOUND = LogicalInputs(
    no_undetectable_danger_1=True,
    no_undetectable_danger_2=True,
    all_train_doors_closed_and_locked=True,
    emergency_handle_not_pulled_side=True,
    emergency_handle_not_pulled_end_1=True,
    emergency_handle_not_pulled_end_2=True,
)
AUTHORIZED = Authority(end_of_authority_valid=True)
STOPPED = Kinematics(
    odometer_initialized=True, valid_train_kinematic=True, train_filtered_stopped=True
)
UNKNOWN_MOTION = Kinematics()


def variant(index):
    return Variant(1, index, 1, index)


class Trackside:
    """The given variants are permissive, and all others restrictive."""

    def __init__(self, *permissive):
        self._permissive = set(permissive)

    def is_permissive(self, variant):
        return variant in self._permissive

    def is_restrictive(self, zone):
        return zone.variant not in self._permissive


def settings_with(**supervision):
    return replace(
        TYPICAL_SETTINGS, supervision=replace(TYPICAL_SETTINGS.supervision, **supervision)
    )


def inputs(tsrs=None, **logical):
    table = TsrTable(tsrs or {}, frozenset({1}), default_speed_mm_s=6944)
    return Inputs(1000, table, logical=replace(SOUND, **logical), authorized_zcs=frozenset({1}))


def moving(most_mm, least_mm=None):
    """A cycle's motion, positive toward END_1."""
    least_mm = most_mm if least_mm is None else least_mm
    return Kinematics(
        odometer_initialized=True,
        valid_train_kinematic=True,
        maximum_train_motion_mm=most_mm,
        minimum_train_motion_mm=least_mm,
        train_max_speed_mm_s=10 * abs(most_mm),
        train_min_speed_mm_s=10 * abs(least_mm),
        end1_running_forward=most_mm > 0,
        end2_running_forward=most_mm < 0,
    )


def at_speed(speed_mm_s, toward=End.END_1):
    return replace(
        moving(toward.sign * speed_mm_s // 10),
        train_max_speed_mm_s=speed_mm_s,
        train_min_speed_mm_s=speed_mm_s,
    )


def placed(
    data, front_max_mm, direction=Direction.UP, uncertainty_mm=0, front_end=End.END_1, variants=None
):
    """On a row of blocks of BLOCK_MM, with the maximum front at that distance from its start."""
    is_permissive = (variants or Trackside()).is_permissive
    rear_mm = front_max_mm - direction * (TRAIN_MM + uncertainty_mm)
    rear = Location(rear_mm // BLOCK_MM + 1, rear_mm % BLOCK_MM, direction)
    walk = data.track_map.walk
    path = walk(rear, TRAIN_MM + uncertainty_mm, is_permissive)
    envelope = TrainEnvelope(
        front_max=path.end,
        front_min=walk(rear, TRAIN_MM, is_permissive).end,
        rear_max=walk(rear, uncertainty_mm, is_permissive).end.reversed(),
        rear_min=rear.reversed(),
        uncertainty_mm=uncertainty_mm,
        path=path,
    )
    return Position(front_end, envelope, train_located_on_known_path=True, location_confirmed=True)
