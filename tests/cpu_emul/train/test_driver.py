import pytest

from cpu_emul.layout import PlacedSignal
from cpu_emul.node import DriverStyle
from cpu_emul.train.commands import Drive, Mode, ResumeService, SelectMode
from net.addresses import Equipment
from net.messages.driving import Fitness, Progress, Stage
from net.messages.physical import TrackState
from net.ports import Out
from net.records import replace
from net.vocabulary import Direction, End
from tests.train_rig import Rig, call, track, world


def authorize(rig, acceleration_m_s2=0.0):
    rig.order = replace(
        rig.order,
        fitness=Fitness.SOUND,
        localized=True,
        within_limits=True,
        acceleration_m_s2=acceleration_m_s2,
    )


def test_restricted_manual_leaves_room_for_the_atps_over_reading():
    speed_m_s = Rig().run(30).velocity_m_s
    assert 20 / 3.6 < speed_m_s < (25 / 3.6 - 0.27) / 1.06


def test_he_serves_calls_and_changes_cab():
    calls = [call(1, 200), call(1, 300, change_cab=True), call(1, 50, Direction.DOWN)]
    rig = Rig(world(calls=calls))
    first = rig.run(60, until=lambda sample: sample.stops_served == 1)
    assert first.front_m == pytest.approx(300, abs=0.3)
    last = rig.run(90, until=lambda sample: sample.journey_done)
    assert (last.stops_served, last.front_end, last.journey_done) == (2, 2, True)
    assert last.front_m == pytest.approx(50, abs=0.3)


def test_on_sight_he_waits_at_a_red_signal_until_it_clears():
    first = track(1, up=[2], signals=(PlacedSignal(4, 300.0, Direction.UP, 0.0),))
    rig = Rig(world([first, track(2, down=[1])], [call(1, 200), call(2, 400)]))
    assert 295 < rig.run(50).front_m < 300
    rig.tell(Equipment.CBI, TrackState((), (), (4,), (), ()))
    assert rig.run(10).front_m > 310


def test_on_sight_he_stops_short_of_a_track_end():
    sample = Rig(world([track(1), track(2)], [call(1, 400), call(2, 400)])).run(50)
    assert 495 < sample.front_m < 500
    assert not sample.off_track


@pytest.mark.parametrize(
    ("fitness", "localized", "falls_back"),
    [
        (Fitness.NO_AUTHORITY, True, False),
        (Fitness.BRAKING, True, False),
        (Fitness.DELOCALIZED, False, True),
        (Fitness.BRAKING, False, True),
        (Fitness.OUT, False, False),
    ],
)
def test_he_falls_back_on_restricted_manual_only_when_delocalized(fitness, localized, falls_back):
    rig = Rig()
    authorize(rig)
    assert rig.run(1).automatic
    rig.order = replace(rig.order, fitness=fitness, localized=localized, acceleration_m_s2=None)
    assert not rig.run(4).restricted_manual
    assert rig.run(30).restricted_manual is falls_back


def test_on_sight_he_stops_behind_another_train_until_it_has_gone():
    rig = Rig(world([track(1)], [call(1, 200), call(1, 450)]))
    ends = ((1, 380_000), (1, 260_000), (1, 50_000))
    rig.tell(Equipment.CBI, TrackState((), (), (), (), (), other_train_ends=ends))
    assert 250 < rig.run(40).front_m < 255
    rig.tell(Equipment.CBI, TrackState((), (), (), (), (), rig.now_ms))
    assert rig.run(10).front_m > 270


def test_he_draws_forward_on_sight_once_the_route_is_lost():
    rig = Rig()
    authorize(rig)
    assert rig.run(1).automatic
    rig.order = replace(rig.order, fitness=Fitness.BRAKING, route_lost=True, acceleration_m_s2=None)
    assert not rig.run(4).restricted_manual
    assert rig.run(30).restricted_manual


def test_traction_under_the_atp_needs_fwd_at_the_leading_end():
    rig = Rig()
    authorize(rig, 1.0)
    rig.wires[End.END_1] &= ~Out.FWD
    assert rig.run(5).travelled_m == 0
    rig.wires[End.END_1] |= Out.FWD
    assert rig.run(2).travelled_m > 0


def test_an_arrival_that_the_ato_claims_far_from_the_call_is_not_counted():
    rig = Rig()
    authorize(rig)
    rig.order = replace(rig.order, progress=Progress(1, Stage.DOCKED, 0))
    assert rig.run(2).stops_served == 0


def test_the_reckless_driver_sets_off_again_and_is_done_when_stuck():
    rig = Rig(driver=DriverStyle.RECKLESS)
    authorize(rig, -1.0)
    assert rig.run(10).speed_kmh > 30
    running = rig.wires[End.END_1]
    rig.wires[End.END_1] = 0
    assert not rig.run(15).journey_done
    rig.wires[End.END_1] = running
    assert rig.run(3).speed_kmh > 5
    rig.wires[End.END_1] = 0
    assert rig.run(30).journey_done


def test_told_to_reverse_he_stops_first_and_later_resumes():
    rig = Rig()
    rig.run(8)
    rig.obey(SelectMode(Mode.REVERSE))
    assert not rig.run(1).reverse
    sample = rig.run(15)
    assert (sample.reverse, sample.held) == (True, True)
    assert -5 / 3.6 < sample.velocity_m_s < 0
    rig.obey(Drive(speed_m_s=0.0), ResumeService())
    assert rig.run(10).velocity_m_s > 0
