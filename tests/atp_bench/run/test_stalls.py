import pytest

from atp_bench.explain.explainer import explain_run
from atp_bench.run.account import Account
from atp_bench.run.stage import HostStall
from atp_bench.run.stalls import StallFinder
from atp_bench.run.summary import Brake, Stall
from atp_bench.run.virtual import VirtualStage
from net.records import replace
from tests.system.bench import run


@pytest.mark.parametrize(
    ("hold_ups", "stalls"),
    [
        ([(0, 99)], []),
        ([(0, 100)], [(0, 100)]),
        ([(500, 70), (570, 70), (640, 70)], [(500, 140), (500, 210)]),
        ([(500, 40), (590, 40)], [(500, 130)]),
        ([(500, 40), (591, 40)], []),
        ([(500, 60), (500, 60), (510, 40)], []),
        ([(500, 150), (510, 140)], [(500, 150)]),
        ([(500, 40), (300, 250)], [(300, 250)]),
        ([(900, 40), (500, 40)], []),
        ([(500, 70), (900, 40), (570, 70)], [(500, 140)]),
        ([(500, 30), (640, 30), (570, 30)], [(500, 170)]),
    ],
)
def test_hold_ups_that_follow_each_other_add_up_to_a_stall(hold_ups, stalls):
    finder = StallFinder()
    found = [finder.add("zc", *each) for each in hold_ups]
    assert [stall[1:] for stall in found if stall] == stalls


def test_stalls_are_listed_in_order_and_once_and_blamed_for_each_brake_that_they_span():
    account = Account()
    account.brakes += (Brake(time_s, []) for time_s in (0.5, 3.5, 5.5, 9))
    for stall in [(7000, 500), (3000, 500), (5000, 500), (3250, 2000), (3000, 500)]:
        account.note_stall(HostStall("zc", *stall))
    assert account.stalls == [Stall(3, 2.5), Stall(7, 0.5)]
    assert [brake.causes for brake in account.brakes] == [[], ["host_stall"], ["host_stall"], []]
    assert account.brake_causes == {"host_stall": 2}


@pytest.mark.parametrize(
    ("reports", "blamed_s"),
    [
        pytest.param({900: (700, 200)}, [], id="long before"),
        pytest.param({2000: (1800, 200)}, [0.2], id="just before"),
        pytest.param({2600: (2000, 600)}, [0.6], id="reported after"),
        pytest.param({2200: (2000, 120), 2900: (2000, 900)}, [0.9], id="grown"),
        pytest.param({2300: (2000, 300), 2400: (2500, 200)}, [0.3], id="followed by another"),
        pytest.param({2700: (2500, 200)}, [], id="after"),
    ],
)
def test_a_brake_is_blamed_on_a_stall_whenever_that_is_reported(
    tmp_path, monkeypatch, reports, blamed_s
):
    advance = VirtualStage.advance

    def with_the_stall(stage):
        cycle = advance(stage)
        if report := reports.get(cycle.time_ms):
            return replace(cycle, stalls=[HostStall("end1.viom", *report)])
        return cycle

    monkeypatch.setattr(VirtualStage, "advance", with_the_stall)
    summary = run(tmp_path, events=["2s: pause end1.viom"], duration_ms=3000)
    (brake,), (story,) = summary.emergency_brakes, explain_run(tmp_path).brakes
    assert 2 < brake.time_s < 2.5
    assert brake.causes == story.causes == ["viom_silent", *["host_stall"] * len(blamed_s)]
    assert story.sentence.count("the host stalled") == len(blamed_s)
    steps = [step for step in story.chain if step.name == "host_stall"]
    assert [step.values["length_s"] for step in steps] == blamed_s
