"""Each train is judged by its own nodes, frames and faults, and the line once."""

import pytest

from cpu_emul.layout import Duty
from cpu_emul.runner.taps import Delivery
from net.addresses import Equipment, address
from net.frames import encode
from net.loop_hours import first_hour
from net.messages.desk import SpeedOrder
from net.messages.ground import LcReport, LocationReport, VersionReport
from net.ports import Out
from net.vocabulary import End
from tests.atp_bench.monitor.line import WORLD, other_train
from tests.atp_bench.monitor.rig import LC, Rig
from tests.atp_bench.monitor.several import CROSSED, Several, across, at

MANUAL = {"restricted_manual": True}


@pytest.mark.parametrize(("speed_kmh", "expected"), [(40, []), (41, [("limits", "atp", "t2")])])
def test_a_violation_names_its_train(speed_kmh, expected):
    assert Several().run(100, at(1400, 60), at(600, speed_kmh)).named() == expected


def test_a_breach_of_the_ground_is_listed_once_and_names_only_a_train_that_is_alone():
    several = Several(3).change("cbi", locked_routes=()).run(4000, at(1400), at(900), at(200))
    assert several.named() == [("interlocking", "cbi", "")]
    (violation,) = Rig().change("cbi", locked_routes=()).run(4000, 200).violations()
    assert violation.train == "t1"


@pytest.mark.parametrize(("viom", "train"), [("end1.viom", "t1"), ("t2.end1.viom", "t2")])
def test_a_fault_on_board_concerns_that_train_alone(viom, train):
    rig = Several().fault(down=[viom]).run(600, at(1400), at(200))
    assert rig.named() == [("grants", "viom", train)]


def test_a_core_grants_nothing_to_another_train():
    rig = Several()
    rig.vioms["end1.viom"] = rig.t[2].vioms["end1.viom"] = Out.EBRD
    rig.t[2].cpus = {cpu: {"ports_1": 0} for cpu in rig.cpus}
    assert rig.run(300, at(1400), at(200)).named() == [("grants", "viom", "t2")]


@pytest.mark.parametrize(("late_ms", "expected"), [(0, []), (100, [("authority", "lc", "t2")])])
def test_an_answer_is_dated_by_the_question_of_its_own_train(late_ms, expected):
    """Both trains ask in one loop hour, just before a TSR is set."""
    rig, hour = Several().run(300, at(1400), at(200)), first_hour(End.END_1) + 4
    rig.t[2].lost = {("lc", VersionReport)}
    rig.run(100, at(1400), at(200)).change("orders", tsrs=(SpeedOrder(3, 0, 100_000, 20),))
    rig.t[2].said[LcReport] = {"tsrs": (), "echoed_loop_hour": hour}
    rig.run(200, at(1400), at(200))
    question = encode(address(Equipment.ATP, 1), LC, VersionReport(2, 1, 1, (), hour))
    delivery = Delivery(400 + late_ms, "lc", (question,))
    rig.observations.append(("", delivery))
    assert rig.run(100, at(1400), at(200)).named() == expected


def test_an_answer_to_a_question_that_was_never_asked_is_judged_too():
    rig = Several().give(None, 1400)
    rig.t[2].lost = {("zc", LocationReport)}
    assert rig.run(300, at(1400), at(200)).named() == [("authority", "zc", "t2")]


@pytest.mark.parametrize(("front_m", "expected"), [(1065, []), (800, [("passengers", "cbi", "")])])
def test_a_platform_door_may_open_for_any_train_that_stands_beside_it(front_m, expected):
    rig = Several().run(500, at(1400), at(front_m)).change("lineside", open_psds=(1,))
    assert rig.run(500, at(1400), at(front_m)).named() == expected


@pytest.mark.parametrize(("absent_ms", "breached"), [(2000, False), (2100, True)])
def test_a_train_that_has_not_left_must_show_itself(absent_ms, breached):
    rig = Several().run(100, at(1400), at(200)).run(absent_ms, at(1400), None)
    assert rig.run(100, at(1400), at(200)).named() == [("progress", "world", "t2")] * breached


@pytest.mark.parametrize(("served", "expected"), [(1, []), (0, [("progress", "atp", "t1")])])
def test_a_train_leaves_after_its_last_call_and_is_then_in_nobodys_way(served, expected):
    rig = Several().run(100, at(1065, stops_served=served), None)
    rig.run(100, at(1065, stops_served=served, has_left=True), at(200))
    assert rig.give(None, 1400).run(3000, None, at(1000)).named() == expected


@pytest.mark.parametrize(("reckless", "breached"), [(False, True), (True, False)])
def test_each_train_has_its_own_driver(reckless, breached):
    rig = Several(duty=Duty(WORLD.calls, reckless=reckless)).run(11_000, at(1400), at(200))
    for _ in range(3):
        rig.run(100, at(1400), at(200, 1)).run(100, at(1400), at(200, 1, emergency_brake=True))
    assert ("was braked 3 times" in rig.found("progress")) is breached


@pytest.mark.parametrize(
    ("leader", "follower", "expected"),
    [
        (at(1420), at(1299.9, 5, **MANUAL), []),
        (at(1420), at(1300.1, 5, **MANUAL), [("separation", "driver", "t2")]),
        (at(1420, 3), at(1300.1, 5), [("separation", "atp", "t2")]),
        (at(1419, 3, velocity_m_s=-0.8), at(1300), [("separation", "atp", "t1")]),
        (at(1419, 3, velocity_m_s=-0.8, reverse=True), at(1300), [("separation", "driver", "t1")]),
    ],
)
def test_the_train_that_runs_into_another_answers_for_it(leader, follower, expected):
    assert Several().run(100, leader, follower).named("separation") == expected


@pytest.mark.parametrize(("authority_m", "party"), [(1280, "atp"), (1400, "zc")])
def test_the_zc_answers_for_a_collision_within_its_authority(authority_m, party):
    rig = Several().give(None, authority_m).run(500, at(1420), at(1200))
    assert rig.run(100, at(1420), at(1301, 5)).named("separation") == [("separation", party, "t2")]


@pytest.mark.parametrize(
    ("front_m", "expected"), [(1000, []), (1000.1, [("separation", "driver", "t2")])]
)
def test_the_train_that_comes_second_answers_for_a_fouling(front_m, expected):
    rig = Several(**CROSSED).run(100, at(2200), across(980))
    rig.run(100, at(2200), across(front_m, 5, **MANUAL))
    assert rig.named("separation") == expected
    assert ("fouled crossing X" in rig.found("separation")) is bool(expected)


def test_a_scripted_train_fouls_too():
    rig = Several(**CROSSED)
    rig.others = (other_train(2500),)
    assert "together with train 2" in rig.run(100, None, across(1200)).found("separation")


@pytest.mark.parametrize(
    ("second", "others", "gap_m"),
    [
        (at(800), (), 480),
        (at(1290), (), 0),
        (at(800), (other_train(1450),), 50),
        (across(800), (), None),
        (None, (), None),
        (None, (other_train(2500),), 1100),
    ],
)
def test_the_least_gap_is_measured_along_the_track(second, others, gap_m):
    rig = Several(**CROSSED)
    rig.others = others
    assert rig.run(100, at(1400), second).judged().least_gap_m == gap_m


def test_the_least_gap_is_that_of_the_whole_run():
    rig = Several().run(1000, at(1400), at(800)).run(1000, at(1400), at(1200))
    assert rig.run(1000, at(1900), at(1200)).judged().least_gap_m == 80
