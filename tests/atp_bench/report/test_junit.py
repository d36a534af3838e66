from dataclasses import replace
from xml.etree import ElementTree

from atp_bench.report.junit import junit_xml
from atp_bench.run.summary import Breach, Check, Summary

BREACH = Breach(2.0, "envelope", "the front is outside")


def suite(verdict, scenario="demo", **lists):
    figures = dict.fromkeys(("simulated_s", "wall_s", "distance_m", "mean_running_speed_kmh"), 1.0)
    texts = dict.fromkeys(("project", "mode", "digest", "folder"), "")
    summary = Summary(
        verdict=verdict, scenario=scenario, seed=1, stops_served=0, **figures, **texts, **lists
    )
    return ElementTree.fromstring(junit_xml(summary, []).encode()).find("testsuite")


def counts(element):
    return [int(element.get(name)) for name in ("tests", "failures", "errors")]


def test_a_violation_and_an_unmet_expectation_each_fail_a_case():
    checks = [Check("then a", True, 1.0, "true"), Check("then b", False, None, "never true")]
    result = suite("fail", violations=[BREACH], expectations=checks)
    assert counts(result) == [3, 2, 0]
    assert [each.get("message") for each in result.iter("failure")] == [
        "2.0 s: envelope: the front is outside",
        "never true",
    ]


def test_an_expected_violation_fails_nothing_even_in_a_failed_run():
    expected = Check("a violation of envelope", True, 2.0, "")
    violations = [replace(BREACH, expected=True)]
    assert counts(suite("pass", violations=violations, expectations=[expected])) == [2, 0, 0]
    checks = [expected, Check("then b", False, None, "")]
    assert counts(suite("fail", violations=violations, expectations=checks)) == [3, 1, 0]


def test_an_interrupted_run_does_not_pass():
    assert counts(suite("interrupted")) == [2, 0, 1]


def test_markup_and_control_characters_stay_text():
    assert suite("pass", '"><x/>]]>&\x1b\0').get("name") == '"><x/>]]>&\\x1b\\x00'
