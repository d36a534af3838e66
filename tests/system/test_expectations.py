"""Expectations on the signals of a real run."""

import re

import pytest

from atp_bench.api import run_scenario

BROKEN_BY_POWER_UP = [
    'never = "train.emergency_brake"',
    'always = "not train.emergency_brake"',
    'always = "end1.viom.ebrd_a and end2.viom.ebrd"',
    'always = "end1.cpu1.inhibit_emergency_brake"',
    'never = "train.wires_2 == 0"',
    'never = "end2.cpu1.eb_for_over_energy"',
    "never = \"'eb_for_over_energy' in end1.cpu1.emergency_causes\"",
    'never = "train.parking_brake"',
    'never = "train.emergency_brake or not end1.viom.zvrd"',
]


def checks(folder, *tables, events=()):
    folder.mkdir(exist_ok=True)
    (folder / "scenario.toml").write_text("\n".join(tables))
    run = run_scenario(folder / "scenario.toml", out=folder / "run", duration="2 s", events=events)
    return run.summary["expectations"]


def test_a_clear_signal_is_found_by_its_name(tmp_path):
    claims = [f"[[expect]]\nnever = \"'{name}' in cbi.clear_signals\"" for name in ("S1", "S2")]
    clear, held = checks(tmp_path, *claims, events=["0 s: hold signal S2"])
    assert (clear["passed"], held["passed"]) == (False, True)
    assert clear["detail"].endswith('cbi.clear_signals is "S1 S3"')


@pytest.mark.parametrize("claim", BROKEN_BY_POWER_UP)
def test_a_failure_on_the_brake_of_power_up_gives_advice_that_works(tmp_path, claim):
    (check,) = checks(tmp_path / "first", "[[expect]]", claim)
    assert not check["passed"]
    assert "the brake of power-up" in check["detail"]
    when, name, after = re.findall(r'\w+ = "[^"]+"', check["detail"])
    (check,) = checks(tmp_path / "advised", "[[events]]", when, name, "[[expect]]", claim, after)
    assert check["passed"]


def test_only_the_brake_of_power_up_is_called_so(tmp_path):
    claims = [
        'then = "train.emergency_brake"',
        'never = "train.emergency_brake and time_s > 1"',
        'never = "end1.viom.ebrd"',
        'never = "train.speed_kmh == 0"',
    ]
    tables = [f"[[expect]]\n{claim}" for claim in claims]
    found = checks(tmp_path, *tables, events=["1 s: request emergency brake"])
    assert [check["passed"] for check in found] == [True, False, False, False]
    assert ["power-up" in check["detail"] for check in found] == [True, False, False, False]
