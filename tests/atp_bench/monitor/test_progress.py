import pytest

from atp_bench.monitor.faults import Faults
from atp_bench.monitor.invariants import progress
from atp_bench.monitor.monitor import Monitor
from cpu_emul.layout import PlacedBeacon
from cpu_emul.node import DriverStyle
from cpu_emul.train.commands import Defect
from cpu_emul.train.sample import Condition
from net.messages.desk import DeskReport, RouteRequest, SpeedOrder
from net.messages.ground import LcReport, ZcReport
from net.messages.trackside import InterlockingStatus
from net.ports import Out
from net.records import replace
from net.vocabulary import End
from tests.atp_bench.monitor.line import BRIEFING, CPUS, WORLD, other_train
from tests.atp_bench.monitor.rig import Rig

KEPT, BROKEN = [], ["progress"]
LIVE = {"wires_1": Out.ZVI, "wires_2": Out.ZVI}
NO_CYCLE = {"sampled_ms": None}
RADIOS = [("zc", "end1.ccnv"), ("zc", "end2.ccnv")]


@pytest.fixture
def impatient(monkeypatch):
    """Seven seconds stand for the minute, in the tests of what excuses a stand."""
    monkeypatch.setattr(progress, "STANDING_MS", 7000)


def standing(rig, front_m=400, **fields):
    """It has left its first call, and so has no dwell to spend."""
    return rig.run(100, 200).run(9000, front_m, **LIVE | fields).found("progress")


@pytest.mark.parametrize(("standing_ms", "expected"), [(80_000, KEPT), (82_000, BROKEN)])
def test_a_train_may_stand_for_its_dwell_and_a_minute(standing_ms, expected):
    assert Rig().run(standing_ms, 200).broken() == expected


@pytest.mark.parametrize(("standing_ms", "expected"), [(60_000, KEPT), (62_000, BROKEN)])
def test_there_is_no_dwell_between_calls(standing_ms, expected):
    assert Rig().run(100, 200).run(standing_ms, 400).broken() == expected


@pytest.mark.usefixtures("impatient")
@pytest.mark.parametrize(
    ("fields", "excused"),
    [
        ({}, False),
        ({"held": True}, True),
        ({"journey_done": True, "stops_served": 1}, True),
        ({"condition": Condition(poor_adhesion=True)}, False),
        ({"condition": Condition((Defect.END_HANDLE_2,))}, True),
        ({"condition": Condition((Defect.DOOR_JAMMED,)), "doors_open_a": True}, True),
        ({"condition": Condition((Defect.DOOR_JAMMED,))}, False),
        ({"condition": Condition((Defect.PARKING_BRAKE_FAILED,), failed_axles=(1, 2))}, False),
    ],
)
def test_a_train_that_need_not_or_cannot_go_may_stand(fields, excused):
    assert bool(standing(Rig(), **fields)) is not excused


@pytest.mark.usefixtures("impatient")
@pytest.mark.parametrize(
    ("fault", "lost", "cpus", "fields"),
    [
        ({"down": ["zc"]}, {ZcReport}, {}, {}),
        ({"lossy": RADIOS}, {ZcReport}, {}, {}),
        ({"lossy": [("cbi", "zc")]}, {InterlockingStatus}, {}, {}),
        ({"down": ["lc"]}, {LcReport}, {}, {}),
        ({"lossy": [("end2.viom", "train")]}, set(), {}, {"wires_2": 0}),
        ({"down": ["end1.cpu1", "end2.vpb"]}, set(), NO_CYCLE, {}),
        ({"upset": ["end1.vpb", "end2.vpb"]}, set(), {"speed_max_kmh": None}, {}),
    ],
)
@pytest.mark.parametrize("absent", [None, "fault", "lack"])
def test_an_excuse_takes_a_lack_and_a_fault_that_can_cause_it(fault, lost, cpus, fields, absent):
    rig = Rig().fault(**{} if absent == "fault" else fault)
    if absent != "lack":
        rig.lost, rig.cpus = lost, dict.fromkeys(CPUS, cpus)
    assert bool(standing(rig, **{} if absent == "lack" else fields)) is (absent is not None)


@pytest.mark.usefixtures("impatient")
@pytest.mark.parametrize("lossy", [RADIOS[:1], [("end1.ccnv", "end2.ccnv")]])
def test_a_fault_that_leaves_one_path_open_excuses_nothing(lossy):
    rig = Rig().fault(lossy=lossy)
    rig.lost = {ZcReport}
    assert "The ZC gives it no authority" in standing(rig)


@pytest.mark.usefixtures("impatient")
def test_a_zc_that_cannot_hear_the_desk_holds_the_train():
    rig = Rig().run(100, 200).fault(lossy=[("train", "zc")])
    rig.lost = {("zc", DeskReport)}
    assert not standing(rig)


@pytest.mark.usefixtures("impatient")
@pytest.mark.parametrize(
    ("core", "lead", "excused"),
    [(End.END_1, 1, True), (End.END_2, 1, False), (End.END_1, 2, False)],
)
def test_a_request_for_the_brake_holds_the_train_while_that_core_commands(core, lead, excused):
    assert (
        bool(standing(Rig().fault(holding=frozenset({(f"end{int(core)}.ccnv", lead)}))))
        is not excused
    )


@pytest.mark.usefixtures("impatient")
@pytest.mark.parametrize(("standing_ms", "expected"), [(7000, KEPT), (9000, BROKEN)])
def test_healing_demands_progress_again(standing_ms, expected):
    rig = Rig().run(100, 200).fault(down=["zc"])
    rig.lost = {ZcReport}
    rig.run(9000, 400).fault().lost = set()
    assert rig.run(standing_ms, 400, **LIVE).broken() == expected


@pytest.mark.parametrize(("after_a_fault", "expected"), [(True, KEPT), (False, BROKEN)])
def test_only_cores_that_a_fault_stopped_may_wait_for_the_operator(after_a_fault, expected):
    rig = Rig()
    if after_a_fault:
        rig.fault(down=["end1.cpu1", "end2.vpb"]).run(100, 200).fault()
    rig.cpus = {cpu: {"diagnosis": "ERR_SYNCH", **NO_CYCLE} for cpu in CPUS}
    assert rig.run(90_000, 200).broken() == expected


@pytest.mark.usefixtures("impatient")
@pytest.mark.parametrize(
    ("part", "change", "front_m", "excused"),
    [
        ("orders", {}, 1490, False),
        ("orders", {"held_signals": (7,)}, 1301, True),
        ("orders", {"held_signals": (7,)}, 1299, False),
        ("orders", {"held_signals": (7,)}, 1529, True),
        ("orders", {"held_signals": (7,)}, 1531, False),
        ("orders", {"barred_routes": ("up",)}, 1490, True),
        ("orders", {"barred_routes": ("branch",)}, 1490, False),
        ("lineside", {"read_occupied": (3,)}, 1490, True),
        ("lineside", {"read_clear": (2,)}, 1490, True),
        ("lineside", {"read_clear": (3,)}, 1490, False),
        ("orders", {"route_requests": (RouteRequest("down", 1),)}, 1490, True),
        ("lineside", {"undetected_points": (5,)}, 1490, True),
        ("lineside", {"undetected_points": (5,)}, 1900, True),
        ("lineside", {"normal_points": ()}, 1900, False),
        ("lineside", {"read_occupied": (3,)}, 1900, True),
        ("lineside", {"open_psds": (1,)}, 1065, False),
        ("lineside", {"open_psds": (1,), "failed_psds": (1,)}, 1065, True),
        ("orders", {"raised_zones": (3,)}, 2100, True),
        ("orders", {"raised_zones": (3,)}, 2410, True),
        ("orders", {"raised_zones": (3,)}, 2430, False),
        ("orders", {"tsrs": (SpeedOrder(1, 500_000, 600_000, 0),)}, 400, True),
    ],
)
def test_only_an_order_or_a_failure_in_sight_excuses(part, change, front_m, excused):
    """Signal 7 is at danger."""
    rig = Rig().change("lineside", clear_signals=()).change("cbi", locked_routes=("down",))
    assert bool(standing(rig.change(part, **change), front_m)) is not excused


@pytest.mark.usefixtures("impatient")
@pytest.mark.parametrize(
    ("other", "front_m", "excused"),
    [
        (other_train(1050), 900, True),
        (other_train(1300), 900, False),
        (other_train(1300, silent=True), 900, True),
        (other_train(2500), 1490, True),
    ],
)
def test_another_train_excuses_as_far_as_it_is_protected(other, front_m, excused):
    rig = Rig().change("lineside", clear_signals=())
    rig.others = (other,)
    assert bool(standing(rig, front_m)) is not excused


@pytest.mark.usefixtures("impatient")
@pytest.mark.parametrize(
    ("other", "read_clear", "excused"),
    [
        (other_train(100), (), False),
        (other_train(100, silent=True), (), True),
        (other_train(2500, silent=True), (), False),
        (other_train(2500, silent=True), (1,), True),
        (other_train(2500, silent=True), (2,), False),
    ],
)
def test_so_does_one_that_may_be_anywhere_near(other, read_clear, excused):
    rig = Rig().change("lineside", read_clear=read_clear)
    rig.others = (other,)
    assert bool(standing(rig, 600)) is not excused


@pytest.mark.usefixtures("impatient")
def test_a_signal_that_stays_at_danger_for_no_reason_is_a_deadlock_of_the_cbi():
    rig = Rig().change("lineside", clear_signals=())
    assert "deadlocked" in standing(rig, 1490)
    assert rig.blamed() == [("progress", "cbi")]


@pytest.mark.parametrize(
    ("brakes", "held", "expected"), [(2, False, KEPT), (3, False, BROKEN), (3, True, KEPT)]
)
def test_a_train_is_not_braked_again_and_again(brakes, held, expected):
    rig = Rig().fault(lossy=RADIOS[:1]).settle().settle()
    for brake in range(brakes):
        front_m = 200 + 50 * brake
        rig.run(2000, front_m, 20, held=held, **LIVE)
        rig.run(500, front_m + 12, 20, emergency_brake=True, held=held, **LIVE)
        rig.run(500, front_m + 20, emergency_brake=True, held=held, **LIVE)
    assert rig.broken() == expected


@pytest.mark.slow
@pytest.mark.parametrize(("crawling_ms", "expected"), [(389_000, KEPT), (391_000, BROKEN)])
def test_a_crawling_train_runs_out_of_time(crawling_ms, expected):
    # 865 m at 12.5 km/h take 249 s, and the dwell and the margin 140 s.
    assert Rig().run(crawling_ms, 200, 2).broken() == expected


@pytest.mark.parametrize(
    ("front_m", "served", "was_held", "expected"),
    [
        (1065, 1, False, KEPT),
        (1075, 0, False, BROKEN),
        (1075, 0, True, KEPT),
        (300, 0, True, BROKEN),
    ],
)
def test_a_journey_is_not_done_on_the_ccnvs_word(front_m, served, was_held, expected):
    rig = Rig().run(100, 200, held=was_held)
    assert rig.run(100, front_m, journey_done=True, stops_served=served).broken() == expected


@pytest.mark.parametrize(
    ("run_m", "upset", "expected"), [(85, (), KEPT), (95, (), BROKEN), (95, ["end1.vpb"], KEPT)]
)
def test_a_train_finds_its_place_from_the_beacons(run_m, upset, expected):
    first, *others = WORLD.tracks
    beacons = tuple(PlacedBeacon(number, 200 + 10 * number) for number in range(1, 20))
    rig = Rig(world=replace(WORLD, tracks=(replace(first, beacons=beacons), *others)))
    rig.fault(upset=upset).cpus = {cpu: {"front_min": None} for cpu in CPUS}
    assert rig.run(run_m * 200, 200.2, 18, restricted_manual=True).broken() == expected


def test_a_run_whose_train_was_made_anew_does_not_pass():
    assert Rig().run(1000, 200).run(1000, 200, boot_ms=1000).blamed() == [("progress", "world")]


@pytest.mark.parametrize(("end_ms", "ended"), [(10_000, ()), (1000, ("train",))])
def test_a_run_without_the_truth_does_not_pass(end_ms, ended):
    monitor = Monitor(BRIEFING)
    monitor.note(Faults(0, frozenset(ended), frozenset(ended)))
    monitor.finish(end_ms)
    assert [violation.invariant for violation in monitor.violations] == BROKEN


@pytest.mark.parametrize(("standing_ms", "expected"), [(1000, KEPT), (62_000, BROKEN)])
def test_a_reckless_driver_earns_each_brake_but_must_be_let_go_again(standing_ms, expected):
    rig = Rig(DriverStyle.RECKLESS).settle()
    for front_m in (200, 250, 300):
        rig.run(2000, front_m, 20).run(500, front_m + 12, 20, emergency_brake=True)
        rig.run(500, front_m + 20, emergency_brake=True)
    assert rig.run(standing_ms, 320, emergency_brake=True).broken() == expected


@pytest.mark.parametrize(
    ("front_m", "held", "expected"),
    [(2801, (), KEPT), (2799, (), BROKEN), (1490, (7,), KEPT), (1490, (), BROKEN)],
)
def test_a_reckless_driver_gives_up_only_at_an_obstacle_or_the_track_end(front_m, held, expected):
    rig = Rig(DriverStyle.RECKLESS).change("lineside", clear_signals=())
    rig.change("orders", held_signals=held).run(1000, front_m)
    assert rig.run(200, front_m, journey_done=True).broken() == expected


@pytest.mark.parametrize(("since_ms", "expected"), [(9000, KEPT), (10_000, BROKEN)])
def test_he_may_give_up_just_after_the_obstacle_has_gone(since_ms, expected):
    rig = Rig(DriverStyle.RECKLESS).change("lineside", clear_signals=())
    rig.change("orders", held_signals=(7,)).run(1000, 1490)
    rig.change("orders", held_signals=()).run(since_ms, 1490)
    assert rig.run(200, 1490, journey_done=True).broken() == expected
