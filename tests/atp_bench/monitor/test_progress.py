import pytest

from atp_bench.monitor.monitor import Monitor
from cpu_emul.node import DriverStyle
from cpu_emul.zc.sample import OtherTrain
from tests.atp_bench.monitor.rig import CPUS, DOWN, WORLD, Rig, place

KEPT, BROKEN = [], ["progress"]


@pytest.mark.parametrize(("standing_ms", "expected"), [(80_000, KEPT), (82_000, BROKEN)])
def test_a_train_may_stand_for_its_dwell_and_a_minute(standing_ms, expected):
    assert Rig().run(standing_ms, 200).broken() == expected


@pytest.mark.parametrize(("standing_ms", "expected"), [(60_000, KEPT), (62_000, BROKEN)])
def test_there_is_no_dwell_between_calls(standing_ms, expected):
    assert Rig().run(100, 200).run(standing_ms, 400).broken() == expected


@pytest.mark.parametrize("flag", ["held", "journey_done"])
def test_a_train_that_need_not_go_may_stand(flag):
    assert Rig().run(90_000, 200, **{flag: True}).broken() == KEPT


@pytest.mark.parametrize(
    ("actions", "down", "expected"),
    [
        (["cut zc"], [], KEPT),
        (["kill lc"], ["lc"], KEPT),
        (["kill end1.cpu1", "pause end1.vpb for 9 min"], ["end1.cpu1", "end1.vpb"], BROKEN),
        (["kill end1.cpu1", "kill end2.vpb"], ["end1.cpu1", "end2.vpb"], KEPT),
    ],
)
def test_any_fault_but_the_loss_of_one_core_excuses(actions, down, expected):
    rig = Rig()
    rig.fault(*actions, down=down)
    assert rig.run(90_000, 200, emergency_brake=True).broken() == expected


@pytest.mark.parametrize(("standing_ms", "expected"), [(80_000, KEPT), (82_000, BROKEN)])
def test_healing_demands_progress_again(standing_ms, expected):
    rig = Rig()
    rig.fault("cut zc")
    rig.run(30_000, 200).fault()
    assert rig.run(standing_ms, 200).broken() == expected


@pytest.mark.parametrize(("after_a_fault", "expected"), [(True, KEPT), (False, BROKEN)])
def test_only_cores_that_a_fault_stopped_may_wait_for_the_operator(after_a_fault, expected):
    rig = Rig()
    if after_a_fault:
        rig.fault("pause end1.cpu1", down=["end1.cpu1"])
        rig.run(100, 200).fault()
    rig.cpus = {cpu: {"diagnosis": "ERR_SYNCH", "sampled_ms": None} for cpu in CPUS}
    assert rig.run(90_000, 200).broken() == expected


@pytest.mark.parametrize(
    ("node", "change", "front_m", "expected"),
    [
        ("cbi", {}, 1301, KEPT),
        ("cbi", {}, 1299, BROKEN),
        ("cbi", {}, 1510, BROKEN),
        ("zc", {"authority_m": 1500}, 1529, KEPT),
        ("zc", {"authority_m": 1500}, 1531, BROKEN),
        ("cbi", {"clear_signals": (7,)}, 1490, BROKEN),
        ("cbi", {"raised_protection_zones": (3,)}, 2100, KEPT),
        ("cbi", {"raised_protection_zones": (3,)}, 2410, KEPT),
        ("cbi", {"raised_protection_zones": (3,)}, 2430, BROKEN),
        ("zc", {"other_trains": (OtherTrain(place(1170), place(1050, DOWN)),)}, 900, KEPT),
    ],
)
def test_an_obstacle_in_sight_excuses(node, change, front_m, expected):
    rig = Rig()
    rig.change(node, **change)
    assert rig.run(90_000, front_m).broken() == expected


@pytest.mark.parametrize(
    ("brakes", "held", "expected"), [(2, False, KEPT), (3, False, BROKEN), (3, True, KEPT)]
)
def test_a_train_is_not_braked_again_and_again(brakes, held, expected):
    rig = Rig().settle()
    for brake in range(brakes):
        front_m = 200 + 50 * brake
        rig.run(2000, front_m, 20, held=held)
        rig.run(500, front_m + 12, 20, emergency_brake=True, held=held)
        rig.run(500, front_m + 20, emergency_brake=True, held=held)
    assert rig.broken() == expected


@pytest.mark.parametrize(("crawling_ms", "expected"), [(389_000, KEPT), (391_000, BROKEN)])
def test_a_crawling_train_runs_out_of_time(crawling_ms, expected):
    # 865 m at 12.5 km/h take 249 s, and the dwell and the margin 140 s.
    assert Rig().run(crawling_ms, 200, 2).broken() == expected


def test_a_run_whose_train_was_made_anew_does_not_pass():
    assert Rig().run(1000, 200).run(1000, 200, boot_ms=1000).broken() == BROKEN


@pytest.mark.parametrize("down", [(), ("train",)])
def test_a_run_without_the_truth_does_not_pass(down):
    monitor = Monitor(WORLD, realtime=False)
    monitor.set_faults(0, [f"kill {node}" for node in down], frozenset(down))
    monitor.finish(10_000)
    assert [violation.invariant for violation in monitor.violations] == BROKEN


@pytest.mark.parametrize(("standing_ms", "expected"), [(1000, KEPT), (62_000, BROKEN)])
def test_a_reckless_driver_earns_each_brake_but_must_be_let_go_again(standing_ms, expected):
    rig = Rig(DriverStyle.RECKLESS).settle()
    for front_m in (200, 250, 300):
        rig.run(2000, front_m, 20).run(500, front_m + 12, 20, emergency_brake=True)
        rig.run(500, front_m + 20, emergency_brake=True)
    assert rig.run(standing_ms, 320, emergency_brake=True).broken() == expected


@pytest.mark.parametrize(("front_m", "expected"), [(2801, KEPT), (1490, KEPT), (2799, BROKEN)])
def test_a_reckless_driver_gives_up_only_at_an_obstacle_or_the_track_end(front_m, expected):
    rig = Rig(DriverStyle.RECKLESS).run(1000, front_m)
    assert rig.run(200, front_m, journey_done=True).broken() == expected
