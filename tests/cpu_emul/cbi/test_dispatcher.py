"""Several trains that heed only the lamps and each other run their services, unattended."""

import pytest

from atp_bench.offline.build import build_project, find_project
from atp_runtime.data.vital_data import read_vital_data
from cpu_emul.layout import Duty, Place, call_at, has_call
from cpu_emul.store import SpoilStore
from cpu_emul.world.commands import BarRoute, Guard, Impose
from cpu_emul.world.describer import Equipped
from cpu_emul.world.sample import Occupied
from net.frames import decode
from net.messages.trackside import InterlockingStatus, Passages
from net.records import replace
from net.vocabulary import Location
from tests.ground import Ground

STEP_MM = 10_000
"""In each second."""
SIGHT_MM = 30_000
DWELL_S = 10


class Train:
    def __init__(self, calls):
        self.calls, self.leg, self.dwell_s = calls, 0, 0
        place = calls[0].place
        self.head = Location(place.block, round(place.abscissa_m * 1000), place.direction)
        self.body = None


class Railway(Ground):
    def __init__(self, site, *services):
        data, self.services = read_vital_data(site.vital_data), dict(site.services)
        first, *others = (self.services[name] for name in services)
        self.world = replace(site.world, calls=first, followers=tuple(map(Duty, others)))
        self.track_map, self.length_mm = data.track_map, data.settings.train.length_mm
        self.plans = site.signalling
        self.trains, self.equipped = {}, []
        super().__init__(data=data, signalling=site.signalling, world=self.world)
        del self.nodes["lc"]

    def trains_on_the_line(self):
        return self.equipped

    @property
    def locked(self):
        return set(self.shown["cbi"].locked_routes)

    def signal(self, name):
        return next(plan.id for plan in self.plans.signals if plan.name == name)

    def is_clear(self, name):
        return self.signal(name) in self.lineside.clear_signals

    def hold(self, name, held=True):
        self.order(Impose(Guard.SIGNAL_HELD, self.signal(name), held))

    def enter(self, *numbers):
        self.trains |= {number: Train(self.world.of_train(number).calls) for number in numbers}

    def play(self, seconds, until=None):
        for _ in range(seconds):
            self.equipped = [self._felt(number, train) for number, train in self.trains.items()]
            self._check_foulings()
            self.run(1000)
            if until is not None and until():
                return
            for number, train in list(self.trains.items()):
                self._drive(number, train)
        assert until is None, {number: train.head for number, train in self.trains.items()}

    def walk(self, start, distance_mm):
        points, blades = self.plans.points, self.lineside
        lies = {point.normal for point in points if point.id in blades.normal_points}
        lies |= {point.reverse for point in points if point.id in blades.reverse_points}
        return self.track_map.walk(start, distance_mm, lies.__contains__)

    def _felt(self, number, train):
        train.body = self.walk(train.head.reversed(), self.length_mm)
        assert train.body.obstacle is None, "a point is not set under a train"
        parts = tuple(
            Occupied(span.block.id, span.low_mm / 1000, span.high_mm / 1000, span.direction)
            for span in train.body.spans
        )
        front = Place(train.head.block, train.head.abscissa_mm / 1000, train.head.orientation)
        return Equipped(parts, train.leg, front, number=number)

    def _check_foulings(self):
        occupied = {part.block for train in self.equipped for part in train.occupied}
        for fouling in self.world.foulings:
            assert any(occupied.isdisjoint(side) for side in fouling.sides), fouling.name

    def _drive(self, number, train):
        if train.dwell_s:
            train.dwell_s -= 1
            if not train.dwell_s and not has_call(train.calls, train.leg + 1):
                del self.trains[number]
            elif not train.dwell_s and call_at(train.calls, train.leg).change_cab:
                train.head = train.body.end
            return
        ahead, place = self.walk(train.head, SIGHT_MM), call_at(train.calls, train.leg + 1).place
        stop_mm = ahead.distance_to(place.block, round(place.abscissa_m * 1000))
        run_mm = max(min(STEP_MM, stop_mm or STEP_MM, *self._obstacles_mm(train, ahead)), 0)
        train.head = self.walk(train.head, run_mm).end
        if run_mm == stop_mm:
            train.leg, train.dwell_s = train.leg + 1, DWELL_S

    def _obstacles_mm(self, train, ahead):
        yield ahead.length_mm - 1000
        for span in ahead.spans:
            for signal in span.block.signals:
                is_red = signal.id not in self.lineside.clear_signals
                if is_red and signal.direction is span.direction:
                    yield span.distance_to(signal.abscissa_mm) - 5000
        for other in self.trains.values():
            for end in () if other is train else (other.head, other.body.end):
                if (at_mm := ahead.distance_to(end.block, end.abscissa_mm)) is not None:
                    yield at_mm - 15_000


@pytest.fixture(scope="module")
def metro(tmp_path_factory):
    return build_project(find_project("metro"), tmp_path_factory.mktemp("metro") / "build")


@pytest.fixture(scope="module")
def junction(tmp_path_factory):
    return build_project(find_project("junction"), tmp_path_factory.mktemp("junction") / "build")


def restart(railway):
    railway.restart("cbi")


def wipe(railway):
    railway.obey("cbi", SpoilStore(wiped=True))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("upset", "period_s"),
    [(restart, 13), (wipe, 83), pytest.param(wipe, 101, marks=pytest.mark.exhaustive)],
)
def test_four_trains_go_round_over_both_platforms_of_each_terminus(metro, upset, period_s):
    railway = Railway(metro, "circle", "other_circle", "circle", "other_circle")
    for pair in ((1, 2), (3, 4)):
        railway.enter(*pair)
        railway.play(100)
    while min(train.leg for train in railway.trains.values()) < 9:
        assert railway.now_ms < 1_800_000
        upset(railway)
        railway.play(period_s)
    assert railway.rejections() == {}


def test_a_crossing_is_free_for_the_next_route_while_the_first_is_still_locked(metro):
    railway = Railway(metro, "leaving_airport", "entering_airport")
    railway.enter(1, 2)
    railway.play(15)
    assert "to_airport_2" not in railway.locked
    railway.play(30, until=lambda: "to_airport_2" in railway.locked)
    assert "from_airport_1" in railway.locked
    assert not railway.is_clear("A1")


def test_nobody_is_let_into_an_occupied_turnback_platform(metro):
    railway = Railway(metro, "leaving_airport", "from_mill")
    railway.order(BarRoute("from_airport_1", True))
    railway.enter(1, 2)
    railway.play(220)
    assert (railway.trains[2].leg, railway.is_clear("U7")) == (2, False)
    railway.order(BarRoute("from_airport_1", False))
    railway.play(120, until=lambda: not railway.trains)


def test_nobody_is_let_onto_single_track_against_a_train_that_must_come_out(junction):
    railway = Railway(junction, "turnback", "tour")
    railway.enter(1)
    railway.play(60, until=lambda: railway.trains[1].leg == 1)
    railway.order(BarRoute("quay_market", True))
    railway.enter(2)
    railway.play(60)
    assert not railway.is_clear("D1")
    railway.order(BarRoute("quay_market", False))
    railway.play(600, until=lambda: not railway.trains)


def test_of_two_trains_that_claim_the_same_track_the_one_in_the_others_way_goes_first(junction):
    railway = Railway(junction, "tour", "tour")
    railway.enter(1)
    railway.play(60, until=lambda: railway.trains[1].leg == 1)
    railway.enter(2)
    railway.play(900, until=lambda: not railway.trains)


def test_a_route_is_set_for_the_train_that_is_next_at_its_signal(metro):
    railway = Railway(metro, "from_mill", "entering_airport")
    railway.hold("U7")
    railway.enter(1, 2)
    railway.play(200)
    assert railway.locked & {"to_airport_1", "to_airport_2"} == {"to_airport_2"}
    railway.hold("U7", held=False)
    railway.play(120, until=lambda: not railway.trains)


def test_a_train_that_enters_ahead_goes_first_and_the_other_gets_its_route_again(metro):
    railway = Railway(metro, "from_mill", "entering_airport")
    railway.enter(1)
    railway.play(200, until=lambda: "to_airport_1" in railway.locked)
    railway.hold("U7")
    railway.enter(2)
    railway.play(44)
    assert "to_airport_2" not in railway.locked
    railway.play(5, until=lambda: "to_airport_2" in railway.locked)
    railway.hold("U7", held=False)
    railway.play(120, until=lambda: not railway.trains)


def test_the_train_that_has_waited_longest_goes_first(metro):
    railway = Railway(metro, "other_circle", "leaving_airport", "entering_airport")
    bars = ("from_airport_1", "to_airport_2")
    railway.order(*(BarRoute(name, True) for name in bars))
    railway.enter(3)
    railway.play(5)
    railway.enter(2)
    railway.play(5)
    railway.order(*(BarRoute(name, False) for name in bars))
    railway.play(2)
    assert railway.locked.intersection(bars) == {"to_airport_2"}


def test_the_route_of_a_train_that_has_left_the_line_is_released(metro):
    railway = Railway(metro, "leaving_airport", "entering_airport")
    railway.hold("A1")
    railway.enter(1, 2)
    railway.play(10)
    del railway.trains[1]
    railway.play(2)
    assert railway.locked & {"from_airport_1", "to_airport_2"} == {"to_airport_2"}


def test_automatic_signals_stay_clear_when_the_store_is_lost(metro):
    railway = Railway(metro, "from_mill", "circle")
    railway.enter(1, 2)
    railway.play(3)
    wipe(railway)
    railway.play(2)
    assert (railway.is_clear("U2"), railway.is_clear("H2")) == (True, False)


def test_a_train_that_overruns_a_signal_after_the_store_is_lost_gets_its_route_locked_again(metro):
    railway = Railway(metro, "entering_airport", "circle")
    railway.enter(1, 2)
    railway.play(9, until=lambda: railway.is_clear("U7"))
    wipe(railway)
    railway.play(20)
    train = railway.trains[1]
    train.head, train.dwell_s = railway.walk(train.head, 50_000).end, 40
    railway.play(20)
    assert "to_airport_2" not in railway.locked
    railway.play(10)
    assert "to_airport_2" in railway.locked
    railway.play(60, until=lambda: train.leg == 1)


def test_each_status_is_followed_by_who_has_passed_which_signal(metro):
    railway = Railway(metro, "circle", "from_mill")
    railway.enter(2)
    railway.play(10)
    told = []
    for _ in range(5):
        railway.run(100)
        told += [decode(frame).message for frame in railway.inboxes["zc"]]
    status, passages = (each for each in told if isinstance(each, InterlockingStatus | Passages))
    signal = railway.signal("U2")
    assert status.passed_signals == (signal,)
    assert passages == Passages(status.cbi_loop_hour, status.echoed_zc_loop_hour, ((signal, 2),))
