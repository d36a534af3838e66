from itertools import product

import pytest

from atp_bench.offline.project import DEFAULT_INPUTS
from atp_bench.text_files import read_toml
from atp_runtime.data.offline import LogicalInputs, Offline
from atp_runtime.data.vital_data import read_vital_data
from net.fields import field_names
from net.ports import In


@pytest.fixture
def linked(line, build):
    return lambda **tables: Offline(read_vital_data(build(line | tables).vital_data).equations)


def test_every_logical_input_has_a_default():
    assert set(read_toml(DEFAULT_INPUTS)["inputs"]) == set(field_names(LogicalInputs))


def test_by_default_the_active_cab_selects_block_mode(linked):
    offline = linked()
    assert offline.evaluate(0, In.KSON | In.BM, 0, 0, 0).block_mode_used
    assert not offline.evaluate(In.KSON, In.BM, 0, 0, 0).block_mode_used


def test_not_binds_before_and_and_and_before_or(linked):
    offline = linked(inputs={"driver_in_cab_1": "NVID1 or\n not NVID2 and NVID40"})
    for first, second, last in product((0, 1), repeat=3):
        values = offline.evaluate(0, 0, first | second << 1 | last << 39, 0, 0)
        assert values.driver_in_cab_1 == bool(first or (not second and last))


def test_the_turnback_latch_holds_only_within_its_zone(linked):
    offline, set_, hold = linked(), 1 << 37, 1 << 35
    steps = [(hold, 1), (set_ | hold, 1), (hold, 1), (hold, 0), (hold, 1)]
    held = [offline.evaluate(0, 0, nvid, zone, 0).no_undetectable_danger_1 for nvid, zone in steps]
    assert held == [False, True, True, False, False]


def test_a_replaced_term_reaches_the_default_equations(linked):
    offline = linked(terms={"restricted_manual": "RM_PB2"}, inputs={"coupled_by_end_1": True})
    values = offline.evaluate(0, In.RM_PB, 0, 0, 0)
    assert values.motion_protection_inhibition
    assert values.coupled_by_end_1


@pytest.mark.parametrize(
    ("equation", "cause"),
    [
        ("cbtc_selectd", "Did you mean 'cbtc_selected'"),
        ("NVID41", "there is no operand or term 'NVID41'"),
        ("KSON1 and", "cannot read"),
        ("KSON1 & KSON2", "cannot read"),
        ("print(KSON1)", "cannot read"),
        ("latch(KSON1)", "cannot read"),
        ("1", "cannot read"),
        ("", "cannot read"),
        ("driver_in_cab_1", "it depends on itself"),
        pytest.param("not " * 5000 + "KSON1", "nested too deeply", id="deep"),
        pytest.param(" or ".join(["KSON1"] * 1001), "over 2000 steps", id="long"),
    ],
)
def test_a_faulty_equation_is_refused(line, refusal, equation, cause):
    text = refusal(line | {"inputs": {"driver_in_cab_1": equation}})
    assert "inputs.driver_in_cab_1: " in text
    assert cause in text


def test_a_faulty_term_is_reported_once(line, refusal):
    (problem,) = refusal(line | {"terms": {"restricted_manual": "RMF"}}).splitlines()
    assert "terms.restricted_manual: " in problem


def test_a_mistyped_name_does_not_leave_the_default_in_force(line, refusal):
    text = refusal(
        line | {"terms": {"restricted_manul": "RMF1"}, "inputs": {"block_mode_use": "BM1"}}
    )
    assert "no equation uses it. Did you mean 'restricted_manual'?" in text
    assert "Did you mean 'block_mode_used'" in text
