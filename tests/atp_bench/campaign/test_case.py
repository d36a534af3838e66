from random import Random

import pytest

from atp_bench.campaign.case import Recipe, draw_case, write_case
from atp_bench.campaign.lines import Line, users_line
from atp_bench.campaign.random_line import random_line
from atp_bench.errors import InputError
from atp_bench.run.plan import planned
from atp_bench.scenario.file import load_scenario
from atp_bench.scenario.scenario import Supervision
from cpu_emul.node import DriverStyle

ANY_LINE = Recipe(None, 60_000)


@pytest.fixture(scope="module")
def cases():
    return [draw_case(ANY_LINE, seed) for seed in range(12)]


def test_a_seed_names_a_case(cases):
    assert draw_case(ANY_LINE, 3) == cases[3] != cases[4]


def test_seeds_vary_the_line_the_driver_the_wheel_and_the_grip(cases):
    assert {case.line.name for case in cases} >= {"random", "demo", "junction"}
    assert {case.driver for case in cases} == set(DriverStyle)
    assert {case.supervision for case in cases} == set(Supervision)
    for key in ("wheel_circumference", "emergency_brake"):
        assert len({case.train[key] for case in cases}) > 6


@pytest.mark.parametrize("supervision", Supervision)
def test_a_fixed_supervision_leaves_a_seed_its_line_and_train(cases, supervision, tmp_path):
    drawn = next(case for case in cases if case.supervision is not supervision)
    fixed = draw_case(ANY_LINE._replace(supervision=supervision), drawn.seed)
    assert (fixed.line, fixed.train) == (drawn.line, drawn.train)
    assert load_scenario(str(write_case(fixed, tmp_path))).supervision is supervision


def test_a_project_that_chooses_etcs_keeps_it(cases):
    drawn = next(case for case in cases if case.supervision is Supervision.CBTC)
    source = drawn.line.source | {"settings": {"supervision": {"system": "etcs"}}}
    case = draw_case(Recipe(Line("mine", source), 1000), drawn.seed)
    assert case.supervision is Supervision.ETCS


def test_a_case_is_an_ordinary_scenario_that_ends_with_healing(cases, tmp_path):
    for case in cases[:4]:
        scenario = load_scenario(str(write_case(case, tmp_path / str(case.seed))))
        with planned(scenario) as plan:
            wheel_m = plan.site.world.stock.wheel_circumference_m
        assert f"{wheel_m} m" == case.train["wheel_circumference"]
        timed = [
            (event.at_ms, *event.actions) for event in scenario.events if event.at_ms is not None
        ]
        faults = [(fault.at_ms, fault.action) for fault in case.faults]
        assert timed[:-1] == [*faults, (60_000, "heal")]
        assert scenario.events[-1].ends_run


def test_a_case_of_three_trains_has_faults_for_each_once_it_is_due(tmp_path):
    case = draw_case(Recipe(users_line("demo", None), 600_000, None, 3, 100_000), 1)
    assert case.service != "shuttle"
    assert {fault.train for fault in case.faults} == {1, 2, 3}
    assert all(fault.at_ms >= (fault.train - 1) * 100_000 for fault in case.faults)
    with planned(load_scenario(str(write_case(case, tmp_path)))) as plan:
        assert [duty.start_ms for duty in plan.site.world.followers] == [100_000, 200_000]


def test_a_line_on_which_two_trains_would_meet_head_on_is_refused():
    with pytest.raises(InputError, match="no service that 2 trains can share"):
        users_line("junction", None).services_for(2)


def test_a_shipped_line_with_its_own_train_needs_no_project_beside_the_scenario(tmp_path):
    case = draw_case(Recipe(users_line("demo", None), 1000), 1)._replace(train={})
    assert load_scenario(str(write_case(case, tmp_path))).project == "demo"
    assert [path.name for path in tmp_path.iterdir()] == ["scenario.toml"]


@pytest.mark.parametrize("seed", range(20))
def test_the_offline_tool_accepts_a_random_line(seed):
    site = Line("random", random_line(Random(seed))).build("all_stops")
    assert len(site.world.calls) >= 4


def test_an_error_in_the_users_line_names_the_users_file(tmp_path):
    (tmp_path / "project.toml").write_text("format = 1\ntraks = []\n")
    with pytest.raises(InputError, match=str(tmp_path / "project.toml")):
        users_line(str(tmp_path), None)
