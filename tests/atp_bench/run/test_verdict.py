"""The verdict and its words, on short `sim` runs into which stalls and violations are planted."""

import json
import shutil
from dataclasses import asdict, astuple
from itertools import count
from xml.etree import ElementTree

import pytest

from atp_bench.api import Run
from atp_bench.cli.display import print_verdict
from atp_bench.cli.status import STATUS_OF_VERDICT
from atp_bench.monitor.violations import Violation
from atp_bench.offline.build import find_project
from atp_bench.offline.source import BoundsSource
from atp_bench.report.files import write_report
from atp_bench.run.execute import execute
from atp_bench.run.stage import HostStall
from atp_bench.run.stored_summary import read_summary
from atp_bench.run.verdict import loose_bounds
from atp_bench.scenario.file import load_scenario
from atp_bench.watch.view import result_view
from net.records import replace
from tests.system.stalls import SpoiltError, assert_no, judge_unless_stalled, unless_stalled

BRAKE = 'events = [{ at = "2 s", do = "pause end1.viom" }]\n'
HALT = 'events = [{ at = "2 s", do = "pause end1.vpb" }]\n'
DEADLINE = """
events = [{ at = "2 s", name = "start" }]
expect = [{ after = "start", within = "500 ms", then = "train.speed_kmh > 200" }]
"""
NO_BRAKE = 'expect = [{ never = "time_s > 2 and train.emergency_brake" }]'
NEVER_MET = 'expect = [{ then = "train.speed_kmh > 200" }]'
LATE = Violation(2900, "progress", "The train is late.", "atp")
DOORS = Violation(2900, "doors", "The doors are open.", "viom")
COLLISION = Violation(2900, "separation", "The trains met.", "zc", also=("limits",))


@pytest.fixture
def play(tmp_path):
    numbers = count()

    def play(script="", stall_ms=None, violations=()):
        """A stall lasts 200 ms from `stall_ms`."""

        def plant(run):
            if run.time_ms == 3000:
                run.monitor.violations.extend(violations)
                if stall_ms is not None:
                    run.account.note_stall(HostStall("zc", stall_ms, 200))

        path = tmp_path / "planted.toml"
        path.write_text(f'description = "A trial."\nmode = "sim"\nduration = "3 s"\n{script}')
        return execute(load_scenario(str(path)), tmp_path / str(next(numbers)), plant)

    return play


def shown(summary, capsys):
    """In the terminal, the report, junit.xml, and on the live page."""
    print_verdict(summary)
    page = write_report(Run(summary.folder).folder)
    header = page.read_text().partition("<header")[2].partition("<h2>Speed")[0]
    junit = page.with_name("junit.xml").read_text()
    return capsys.readouterr().out, header, junit, json.dumps(result_view(summary))


@pytest.mark.parametrize(
    ("script", "stall_ms", "violations", "verdict"),
    [
        pytest.param(BRAKE, 2000, [], "pass", id="nothing failed"),
        pytest.param(BRAKE + NO_BRAKE, None, [], "fail", id="no stall"),
        pytest.param(BRAKE + NO_BRAKE, 2000, [], "inconclusive", id="the stall braked the train"),
        pytest.param(BRAKE + NO_BRAKE, 500, [], "fail", id="a harmless stall before the brake"),
        pytest.param(HALT + NEVER_MET, 2000, [], "inconclusive", id="the stall halted a core"),
        pytest.param(NEVER_MET, 2000, [], "fail", id="no effect, and nothing timed"),
        pytest.param(
            BRAKE + 'expect = [{ never = "time_s > 1" }]', 2000, [], "fail", id="failed before"
        ),
        pytest.param(
            BRAKE + 'expect = [{ never = "time_s > 1" }, { never = "time_s > 2.8" }]',
            *(2000, [], "fail"),
            id="one failure of two is explained",
        ),
        pytest.param(DEADLINE, 1500, [], "fail", id="caught up before the window"),
        pytest.param(DEADLINE, 1700, [], "inconclusive", id="still catching up in the window"),
        pytest.param(DEADLINE, 2599, [], "inconclusive", id="in the window's last cycle"),
        pytest.param(DEADLINE, 2600, [], "fail", id="after the window"),
        pytest.param(BRAKE, 2000, [LATE], "inconclusive", id="progress"),
        pytest.param("", 2000, [LATE], "fail", id="progress, after a harmless stall"),
        pytest.param(BRAKE, 2000, [replace(LATE, time_ms=1000)], "fail", id="progress, before"),
        pytest.param(BRAKE, 2000, [DOORS], "fail", id="safety"),
        pytest.param(
            f'expected_violations = ["doors"]\n{BRAKE}{NO_BRAKE}',
            *(2000, [DOORS], "fail"),
            id="safety, though expected",
        ),
    ],
)
def test_a_run_is_inconclusive_only_if_it_stayed_safe_and_a_stall_explains_each_failure(
    play, script, stall_ms, violations, verdict
):
    assert play(script, stall_ms, violations).verdict == verdict


def test_an_inconclusive_run_is_neither_a_pass_nor_a_failure_anywhere(play, capsys):
    summary = play(BRAKE + NO_BRAKE, 2000, [LATE])
    terminal, _, junit, _ = texts = shown(summary, capsys)
    for text in texts:
        assert "inconclusive" in text.lower()
        assert text.count("(the host stalled at 2.0 s)") >= 2
    assert "host stall of 0.2 s, then an emergency brake" in terminal
    suite = ElementTree.fromstring(junit.encode()).find("testsuite")
    assert (suite.get("failures"), suite.get("errors")) == ("0", "2")
    run = Run(summary.folder)
    assert (run.passed, len(run.failures), STATUS_OF_VERDICT[run.verdict]) == (False, 2, 3)


def test_the_party_at_fault_is_named_wherever_a_violation_is(play, capsys):
    summary = play(violations=[DOORS])
    for text in (*shown(summary, capsys), *Run(summary.folder).failures):
        assert "The doors are open. (at fault: viom)" in text


def test_a_pass_with_expected_violations_does_not_read_like_a_safe_run(play, capsys):
    summary = play('expected_violations = ["limits"]', violations=[COLLISION])
    terminal, header, *_ = texts = shown(summary, capsys)
    assert summary.verdict == "pass"
    assert terminal.splitlines()[0].endswith("1 violation, as expected")
    assert "pass with expected violations" in header
    assert all("Not a safe run" in text for text in texts)


def test_a_violation_is_expected_under_any_of_its_names_and_no_other(play, capsys):
    summary = play('expected_violations = ["limits"]', violations=[COLLISION, DOORS])
    assert [each.expected for each in summary.violations] == [True, False]
    assert [(each.passed, each.time_s) for each in summary.expectations] == [(True, 2.9)]
    assert Run(summary.folder).failures == ["2.9 s: doors: The doors are open. (at fault: viom)"]
    assert "2 violations, 1 expected" in shown(summary, capsys)[0]


def test_a_summary_without_the_key_still_tells_which_violations_were_expected(play):
    folder = Run(play('expected_violations = ["doors"]', None, [DOORS, LATE]).folder).folder
    stored = json.loads((folder / "summary.json").read_text())
    keys = ("time_s", "invariant", "message")
    stored["violations"] = [{key: each[key] for key in keys} for each in stored["violations"]]
    (folder / "summary.json").write_text(json.dumps(stored))
    assert Run(folder).failures == ["2.9 s: progress: The train is late."]


@pytest.mark.parametrize(
    ("script", "violations", "verdict"),
    [("", [], "pass"), ("", [DOORS], "fail"), ('expected_violations = ["doors"]', [DOORS], "pass")],
)
def test_each_loosened_bound_is_named_beside_the_verdict(
    play, tmp_path, capsys, script, violations, verdict
):
    project = shutil.copytree(find_project("demo"), tmp_path / "loose") / "project.toml"
    bounds = '\n[bounds]\nnotice = "4 s"\nreverse = "20 m"\nrollback = "2 m"\ntsr_life = "299 s"\n'
    project.write_text(project.read_text() + bounds)
    summary = play(f'project = "./loose"\n{script}', violations=violations)
    assert summary.verdict == verdict
    for text in shown(summary, capsys):
        assert "monitor: reverse 20 m (default 5 m), notice 4 s (default 2 s)." in text
        assert ("Not a safe run" in text) == bool(script)
    stored = json.loads((Run(summary.folder).folder / "summary.json").read_text())
    assert stored["loose_bounds"] == [
        {"name": "reverse", "value": 20, "default": 5, "unit": "m"},
        {"name": "notice", "value": 4, "default": 2, "unit": "s"},
    ]


def test_every_key_of_the_bounds_is_named_once_it_is_above_its_default():
    defaults = {
        "authority_life": (5, "s"),
        "tsr_life": (300, "s"),
        "default_tsr_speed": (25, "km/h"),
        "rollback": (2, "m"),
        "reverse": (5, "m"),
        "notice": (2, "s"),
        "tsr_notice": (2.5, "s"),
    }
    assert defaults.keys() == BoundsSource.model_fields.keys()
    for name, (default, unit) in defaults.items():
        for excess, named in ((-0.5, []), (0, []), (0.5, [(name, default + 0.5, default, unit)])):
            bounds = BoundsSource.model_validate({name: f"{default + excess} {unit}"}).compiled()
            assert [astuple(each) for each in loose_bounds(bounds)] == named


def test_default_bounds_go_unmentioned_and_a_summary_without_the_key_opens(play, capsys):
    summary = play()
    assert not any("loosens" in text for text in shown(summary, capsys))
    path = Run(summary.folder).folder / "summary.json"
    stored = json.loads(path.read_text())
    assert stored.pop("loose_bounds") == []
    path.write_text(json.dumps(stored))
    assert read_summary(path.parent) == summary


def judged(summary, judge):
    """What becomes of a real-time test, and after how many attempts."""
    attempts = []
    try:
        judge_unless_stalled(lambda number: (attempts.append(number), judge(asdict(summary))))
    except AssertionError:
        return "failed", len(attempts)
    except pytest.skip.Exception:
        return "skipped", len(attempts)
    return "passed", len(attempts)


def wants_no_brake(summary):
    assert_no(summary, "emergency_brakes")


def wants_no_diagnosis(summary):
    assert_no(summary, "diagnoses")


def wants_speed_by_1_s(summary):
    with unless_stalled(summary, failed_s=1):
        assert summary["mean_running_speed_kmh"] > 200


@pytest.mark.parametrize(
    ("script", "stall_ms", "violations", "judge", "outcome"),
    [
        (BRAKE, 2000, [], wants_no_diagnosis, ("passed", 1)),
        (BRAKE, 2000, [], wants_no_brake, ("skipped", 2)),
        (BRAKE, 2000, [LATE], wants_no_diagnosis, ("skipped", 2)),
        (BRAKE, 500, [], wants_no_brake, ("failed", 1)),
        (BRAKE, 2000, [], wants_speed_by_1_s, ("failed", 1)),
        (BRAKE, 2000, [DOORS], wants_no_brake, ("failed", 1)),
        (f'expected_violations = ["doors"]\n{BRAKE}', 2000, [DOORS], wants_no_brake, ("failed", 1)),
    ],
)
def test_a_real_time_test_is_retried_or_skipped_only_for_what_a_stall_can_explain(
    play, script, stall_ms, violations, judge, outcome
):
    assert judged(play(script, stall_ms, violations), judge) == outcome


def test_a_test_that_a_stall_spoilt_once_passes_at_its_second_attempt():
    def attempt(number):
        if number == 0:
            raise SpoiltError
        return "judged"

    assert judge_unless_stalled(attempt) == "judged"
