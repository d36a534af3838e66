import pytest

from cpu_emul.layout import Way
from cpu_emul.world.axle_counters import axles_of
from cpu_emul.world.commands import Fail, Failure, PlaceTrain, StopTrain
from cpu_emul.world.line import Equipped, Line
from cpu_emul.world.sample import Occupied
from net.frames import Envelope, Rejection
from net.messages.field import AXLES, Drives
from net.records import replace, values_of
from net.vocabulary import Direction
from tests.train_rig import call, context, track, world

UP = Direction.UP


def fork(routes=()):
    """Block 1 forks into 2 and 3, which lie side by side. The train stands in 1."""
    toe = track(1, up=[Way(2, point=1), Way(3, point=1, reverse=True)])
    branches = track(2, down=[Way(1, point=1)]), track(3, down=[Way(1, point=1, reverse=True)])
    calls = call(1, 200, routes=routes), call(3, 400)
    layout = world([toe, branches[0], replace(branches[1], start_m=500.0)], calls)
    line = Line(context("train"), layout, {"branch": (3,)})
    line.step(0, [Equipped((Occupied(1, 100, 200, UP),), 0, calls[0].place)])
    return line


def drive(line, now_ms, **fields):
    return line.hear(now_ms, Envelope(0, 0, Drives(now_ms, now_ms // 500, **fields)))


@pytest.mark.parametrize(("routes", "block"), [(("branch",), 3), ((), 2)])
def test_a_train_is_placed_on_the_service_s_way_before_its_points_are_set(routes, block):
    line = fork(routes)
    line.obey(0, PlaceTrain(2, 700_000, 0))
    ((part,),) = (body.occupied for body in line.surroundings.other_trains)
    assert part == Occupied(block, pytest.approx(200), pytest.approx(300), UP)


def test_a_train_that_does_not_fit_is_cut_short_and_still_counts_all_its_axles():
    line = fork()
    line.obey(0, PlaceTrain(2, 1_000_000, 5000))
    line.step(100, [])
    (body,) = line.surroundings.other_trains
    assert (body.speed_kmh, axles_of(body.occupied)) == (0, ((2, AXLES),))


def test_blades_obey_their_drive_under_a_train_and_take_3_s():
    line = fork()
    line.obey(0, PlaceTrain(2, 450_000, 0))
    drive(line, 0, throws=((1, True),))
    line.step(2900, [])
    assert values_of(line.surroundings.lineside)[:2] == ((), ())
    line.step(3000, [])
    assert values_of(line.surroundings.lineside)[:2] == ((), (1,))


def test_drives_that_are_repeated_or_from_the_future_are_refused():
    line = fork()
    assert (drive(line, 500), drive(line, 500)) == (None, Rejection.SEQUENCE)
    assert line.hear(600, Envelope(0, 0, Drives(700, 2))) is Rejection.AGE


@pytest.mark.parametrize(("still_ordered", "open_psds"), [((), ()), (((1, True),), (1,))])
def test_a_door_keeps_its_order_until_it_is_closed_by_hand(still_ordered, open_psds):
    line = fork()
    drive(line, 0, psd_orders=((1, True),))
    line.step(500, [])
    line.step(9000, [])
    assert line.surroundings.lineside.open_psds == (1,)
    for now_ms in range(9500, 12_500, 500):
        drive(line, now_ms, psd_orders=still_ordered)
        line.step(now_ms, [Equipped((), closing_psds=(1,))])
    assert line.surroundings.lineside.open_psds == open_psds


def test_the_surroundings_are_one_object_while_nothing_changes():
    line = fork()
    line.obey(0, PlaceTrain(2, 700_000, 5000))
    line.obey(0, StopTrain(2, True))
    before = line.surroundings
    drive(line, 100)
    line.step(100, [])
    assert line.surroundings is before
    line.obey(100, Fail(Failure.READS_CLEAR, 2, True))
    assert line.surroundings.lineside.read_clear == (2,)


@pytest.mark.parametrize(
    ("lengths_m", "axles"),
    [((50, 50), [12, 12]), ((99.9, 0.1), [23, 1]), ((49, 2, 49), [11, 2, 11])],
)
def test_every_block_under_a_train_counts_an_axle(lengths_m, axles):
    parts = [Occupied(block, 0, each, UP) for block, each in enumerate(lengths_m)]
    assert [count for _, count in axles_of(parts)] == axles
