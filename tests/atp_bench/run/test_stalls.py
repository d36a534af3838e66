import pytest

from atp_bench.explain.explainer import explain_run
from atp_bench.run.stage import HostStall
from atp_bench.run.stalls import StallFinder
from atp_bench.run.virtual import VirtualStage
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
    ],
)
def test_hold_ups_that_follow_each_other_add_up_to_a_stall(hold_ups, stalls):
    finder = StallFinder()
    found = [finder.add("zc", *each) for each in hold_ups]
    assert [stall[1:] for stall in found if stall] == stalls


@pytest.mark.parametrize(
    ("from_ms", "to_ms", "blamed"),
    [(700, 900, False), (1800, 2000, True), (2000, 2600, True), (2500, 2700, False)],
    ids=["long before", "just before", "reported after", "after"],
)
def test_a_brake_is_blamed_on_a_stall_whenever_that_is_reported(
    tmp_path, monkeypatch, from_ms, to_ms, blamed
):
    advance = VirtualStage.advance

    def with_the_stall(stage):
        cycle = advance(stage)
        stalls = [HostStall("end1.viom", from_ms, to_ms - from_ms)] * (cycle.time_ms == to_ms)
        return cycle._replace(stalls=stalls)

    monkeypatch.setattr(VirtualStage, "advance", with_the_stall)
    summary = run(tmp_path, events=["2s: pause end1.viom"], duration_ms=3000)
    (brake,), (story,) = summary.emergency_brakes, explain_run(tmp_path).brakes
    assert 2 < brake.time_s < 2.5
    assert brake.causes == story.causes == ["viom_silent", *["host_stall"] * blamed]
    assert ("the host stalled" in story.sentence) == blamed
    lengths_s = [step.values["length_s"] for step in story.chain if step.name == "host_stall"]
    assert lengths_s == [(to_ms - from_ms) / 1000] * blamed
