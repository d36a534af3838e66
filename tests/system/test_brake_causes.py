"""Every cause of a brake is expected by a shipped scenario. test_scenarios.py runs them."""

import re

import pytest

from atp_bench.scenario.file import load_scenario, shipped_scenarios
from atp_bench.scenario.scenario import Claim
from atp_runtime.brake_causes import EmergencyCause, ParkingCause

BEYOND_ANY_RUN = (EmergencyCause.ETCS_MISSING_CURVES,)
"""No line is built on which the slope beats the brake."""
CAUSES = [
    *(("emergency_causes", cause.value) for cause in EmergencyCause if cause not in BEYOND_ANY_RUN),
    *(("parking_causes", cause.value) for cause in ParkingCause),
]
MEMBERSHIP = re.compile(r"""["'](?P<cause>\w+)["'] in end[12]\.cpu[12]\.(?P<signal>\w+)""")


def demanded_by(condition):
    """The causes without which the condition cannot hold."""
    if " or " in condition or "not (" in condition:
        return set()
    terms = (MEMBERSHIP.fullmatch(term) for term in condition.split(" and "))
    return {(term["signal"], term["cause"]) for term in terms if term}


@pytest.fixture(scope="module")
def expected_causes():
    return {
        cause
        for name in shipped_scenarios()
        for expectation in load_scenario(name).expectations
        if expectation.claim is Claim.THEN
        for cause in demanded_by(expectation.condition)
    }


@pytest.mark.parametrize(("signal", "cause"), CAUSES)
def test_a_shipped_scenario_expects_the_cause(expected_causes, signal, cause):
    assert (signal, cause) in expected_causes


@pytest.mark.parametrize(
    "condition",
    [
        '"max_reset_time" not in end1.cpu1.emergency_causes',
        'not "max_reset_time" in end1.cpu1.emergency_causes',
        '"max_reset_time" in end1.cpu1.emergency_causes and train.held or time_s > 1',
    ],
)
def test_a_condition_that_can_hold_without_the_cause_does_not_count(condition):
    assert demanded_by(condition) == set()
