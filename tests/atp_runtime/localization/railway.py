"""A true train on a true track, and cores that watch it. It uses none of the ATP's geometry.

A route unrolls the blocks that the train runs through into one axis, on which a place is an int.
"""

from itertools import accumulate, pairwise

from atp_runtime.data.offline import LogicalInputs
from atp_runtime.data.track_objects import Beacon, Connection, Neighbour, Variant
from atp_runtime.inputs.result import Inputs, TsrTable
from atp_runtime.localization.area import LocalizationArea
from atp_runtime.localization.result import Position
from atp_runtime.odometry.result import BeaconMessage, Kinematics
from net.loop_hours import first_hour
from net.messages.onboard import SyncReport
from net.records import replace
from net.vocabulary import Direction, End
from tests import maps

UP, DOWN = Direction.UP, Direction.DOWN
LENGTH_MM = 118_592
ANTENNA_MM = {1: 116_064, 2: 2_526}
COG_MM = 26
TOLERANCE_MM = 100
NORMAL, REVERSE = Variant(1, 0, 1, 0), Variant(1, 1, 1, 1)
WHOLE_TRAIN = LogicalInputs(
    train_unit_integrity=True, not_coupled_by_end_1=True, not_coupled_by_end_2=True
)


def inputs(logical=WHOLE_TRAIN, atp_time=0, **fields):
    return Inputs(atp_time, TsrTable({}, frozenset(), 0), logical=logical, **fields)


def settings_with(area, **values):
    typical = maps.TYPICAL_SETTINGS
    return replace(typical, **{area: replace(getattr(typical, area), **values)})


def junction(loop=False):
    """Blocks 1 and 2 lead UP to a point; 3 is its normal branch and 4 its reverse one.

    As a balloon loop, the far ends of the branches meet at a pole.
    """
    facing = [Connection(3, variant=NORMAL), Connection(4, variant=REVERSE)]

    def branch(number, other, own_way, other_way):
        back = Connection(2, variant=own_way, other_branch=other_way)
        far = [Connection(other, pole=True)] if loop else []
        return maps.block(number, 500_000, up=far, down=[back])

    return [
        maps.block(1, 500_000, up=[2]),
        maps.block(2, 500_000, up=facing, down=[1]),
        branch(3, 4, NORMAL, REVERSE),
        branch(4, 3, REVERSE, NORMAL),
    ]


class Route:
    def __init__(self, blocks, legs, beacon_abscissae_mm=(50_000, 250_000, 400_000)):
        """`legs` are (block id, direction) in order. Each block has the same beacons."""
        self.blocks = blocks
        by_id = {block.id: block for block in blocks}
        lengths = [by_id[number].length_mm for number, _ in legs]
        starts = [0, *accumulate(lengths)]
        self.length_mm = starts[-1]
        self._legs = [(*leg, starts[index], lengths[index]) for index, leg in enumerate(legs)]
        self.beacon_places = sorted(
            (place, 10 * number + index, direction)
            for number in {number for number, _ in legs}
            for index, abscissa in enumerate(beacon_abscissae_mm)
            for place, direction in self._places(number, abscissa)
        )
        neighbours = {beacon_id: set() for _, beacon_id, _ in self.beacon_places}
        for (here, first, onward), (there, second, arriving) in pairwise(self.beacon_places):
            pole = onward is not arriving
            neighbours[first].add(Neighbour(second, onward, there - here, pole))
            neighbours[second].add(Neighbour(first, arriving.opposite, there - here, pole))
        self.beacons = [
            Beacon(each, each // 10, beacon_abscissae_mm[each % 10], TOLERANCE_MM, tuple(ways))
            for each, ways in neighbours.items()
        ]

    def _places(self, block, abscissa_mm):
        return [
            (start + (abscissa_mm if direction is UP else length - abscissa_mm), direction)
            for number, direction, start, length in self._legs
            if number == block
        ]

    def place_of(self, location, near):
        """The place of a location, and 1 if it faces along the route, else -1."""
        places = self._places(location.block, location.abscissa_mm)
        place, direction = min(places, key=lambda each: abs(each[0] - near))
        return place, 1 if direction is location.orientation else -1


def straight(blocks=None, **options):
    return Route(
        blocks or maps.straight_line(), [(number, UP) for number in (1, 2, 3, 4)], **options
    )


def over_point(branch=3):
    return Route(junction(), [(1, UP), (2, UP), (branch, UP)])


def balloon():
    legs = [(1, UP), (2, UP), (3, UP), (4, DOWN), (2, DOWN), (1, DOWN)]
    return Route(junction(loop=True), legs)


class Core:
    """A localization area, with an odometer that knows the cog's length to within `spread_mm`."""

    def __init__(self, train, core_id, memory, phase_mm):
        data = maps.vital_data(train.route.blocks, train.route.beacons, train.settings)
        self.area = LocalizationArea(data, maps.identity(core_id, data), memory)
        self.core_id, self._train, self._phase_mm = core_id, train, phase_mm
        self.position = Position()
        self.hour = first_hour(End(core_id))
        self.kinematics = Kinematics()
        self.heard, self.reports = None, []
        self.deaf = False
        self._count = self._count_at_boot = self._count_at_beacon = self._cogs(train.end_2_mm)

    def _cogs(self, end_2_mm):
        return (self._train.facing * end_2_mm + self._phase_mm) // COG_MM

    def _bounds(self, cogs):
        return cogs * (COG_MM + self._train.spread_mm), cogs * (COG_MM - self._train.spread_mm)

    def _measure(self, from_mm, stopped):
        train, was = self._train, self.kinematics
        message, beacon_ids = None, (was.beacon_last_obtained, was.beacon_before_last_obtained)
        low, high = sorted((from_mm, train.end_2_mm))
        for place, beacon_id, _ in () if self.deaf else train.route.beacon_places:
            at_mm = (
                place + train.beacon_error_mm(beacon_id) - train.facing * ANTENNA_MM[self.core_id]
            )
            if low < at_mm <= high:
                message, beacon_ids = BeaconMessage(beacon_id), (beacon_id, beacon_ids[0])
                self._count_at_beacon = self._cogs(at_mm)
        count = self._cogs(train.end_2_mm)
        cogs, self._count = count - self._count, count
        most_mm, least_mm = self._bounds(cogs)
        since_most_mm, since_least_mm = self._bounds(count - self._count_at_beacon)
        return Kinematics(
            odometer_initialized=True,
            valid_train_kinematic=True,
            wheel_filtered_stopped=stopped,
            train_filtered_stopped=stopped,
            train_has_moved=was.train_has_moved or abs(count - self._count_at_boot) > 1,
            maximum_train_motion_mm=most_mm,
            minimum_train_motion_mm=least_mm,
            end1_running_forward=cogs > 0,
            end2_running_forward=cogs < 0,
            new_beacon=message,
            beacon_last_obtained=beacon_ids[0],
            beacon_before_last_obtained=beacon_ids[1],
            dist_last_beacon_max_mm=since_most_mm,
            dist_last_beacon_min_mm=since_least_mm,
            cog_length_max_mm=COG_MM + train.spread_mm,
        )

    def step(self, from_mm, stopped, kinematics, input_fields):
        train = self._train
        self.hour += 1
        self.kinematics = self._measure(from_mm, stopped)
        fields = {"other_atp": self.heard, "other_atp_versions_match": True} | input_fields
        self.position = self.area.step(
            inputs(train.logical, self.hour, **fields),
            replace(self.kinematics, **kinematics),
            train.is_permissive,
            train.block_mode_eoa_valid,
        )
        echo = -1 if self.heard is None else self.heard.loop_hour
        sent = (self.position.shared, stopped, (False, False), False, (None, None), False)
        self.reports.append(SyncReport(self.hour, echo, self.core_id, 7, 1, 1, (), *sent))

    @property
    def localized(self):
        return self.position.envelope is not None

    @property
    def lost_by(self):
        return self.area.location.localization_lost_by

    def end_2_bounds(self):
        """The lesser and the greater place at which this core holds END_2 to be."""
        envelope, train = self.position.envelope, self._train
        is_front = self.position.train_front_end is End.END_2
        front = envelope.front_max, envelope.front_min
        rear = envelope.rear_max, envelope.rear_min
        points = front if is_front else rear
        return tuple(sorted(train.route.place_of(point, train.end_2_mm)[0] for point in points))

    def check(self):
        """Each true end lies between its two points, which face out of it."""
        envelope, train, front = self.position.envelope, self._train, self.position.train_front_end
        for end, outer, inner in (
            (front, envelope.front_max, envelope.front_min),
            (front.other, envelope.rear_min, envelope.rear_max),
        ):
            true_mm = train.end_2_mm + (train.facing * LENGTH_MM if end is End.END_1 else 0)
            outward = train.facing * end.sign
            outer_mm, outer_faces = train.route.place_of(outer, true_mm)
            inner_mm, inner_faces = train.route.place_of(inner, true_mm)
            assert outer_faces == inner_faces == outward
            assert outward * inner_mm <= outward * true_mm <= outward * outer_mm
            assert abs(outer_mm - inner_mm) == envelope.uncertainty_mm
        assert envelope.path.location_at(0) == envelope.rear_min.reversed()
        assert envelope.path.length_mm == LENGTH_MM + envelope.uncertainty_mm


class Train:
    """`facing` is 1 if END_1 points along the route. Each cycle checks every core's envelope."""

    def __init__(self, route=None, end_2_mm=100_000, facing=1, cores=(1,), settings=None):
        self.route = route or straight()
        self.end_2_mm, self.facing = end_2_mm, facing
        self.settings = settings or maps.TYPICAL_SETTINGS
        self.logical = replace(WHOLE_TRAIN, driver_in_cab_1=True)
        self.permissive = {NORMAL}
        self.block_mode_eoa_valid = False
        self.spread_mm, self.delay_cycles = 0, 1
        self.beacon_error_mm = lambda beacon_id: 0
        self.cores = {}
        for core_id in cores:
            self.boot(core_id)

    @property
    def core(self):
        return next(iter(self.cores.values()))

    def is_permissive(self, variant):
        return variant in self.permissive

    def boot(self, core_id, memory=b"", phase_mm=0):
        self.cores[core_id] = Core(self, core_id, memory, phase_mm)
        return self.cores[core_id]

    def select(self, **logical):
        self.logical = replace(self.logical, **logical)

    def step(self, move_mm=0, stopped=None, input_fields=None, **kinematics):
        from_mm = self.end_2_mm
        self.end_2_mm += move_mm
        for core in self.cores.values():
            twin = self.cores.get(3 - core.core_id)
            sent = [] if twin is None else twin.reports
            core.heard = sent[-self.delay_cycles] if len(sent) >= self.delay_cycles else None
        stopped = move_mm == 0 if stopped is None else stopped
        for core in self.cores.values():
            core.step(from_mm, stopped, kinematics, input_fields or {})
            if core.localized:
                core.check()

    def stand(self, cycles=1, **options):
        for _ in range(cycles):
            self.step(**options)

    def run_to(self, end_2_mm, step_mm=2_600, **options):
        while remaining_mm := end_2_mm - self.end_2_mm:
            self.step(max(-step_mm, min(step_mm, remaining_mm)), **options)


def localized_train(route=None, **options):
    """END_2 is at 312 m, and core 1 has met the beacons at 250 m and 400 m."""
    train = Train(route, **options)
    train.run_to(312_000)
    assert train.cores[1].localized
    return train
