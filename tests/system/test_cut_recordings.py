"""Whoever reads a part of a recording says where it ends, and claims nothing of the rest."""

import csv
import json
import shutil
import warnings
from contextlib import closing
from xml.etree import ElementTree

import pytest
import zstandard
from typer.testing import CliRunner

from atp_bench.api import InputError, RecordingWarning, Run
from atp_bench.cli.main import app
from atp_bench.explain.explainer import explain_run
from atp_bench.recording import mcap_file, rolling
from atp_bench.recording.mcap_file import RECORDING_FILE, Recording
from atp_bench.report.files import write_report
from atp_bench.run.attendant import Attendant
from atp_bench.run.execute import execute
from atp_bench.scenario.file import plain_scenario, with_events
from tests.system.bench import run, sample_of
from tests.system.browser import chart

BRAKE = "4s: kill end1.viom"


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    folder = tmp_path_factory.mktemp("whole")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(mcap_file, "_FLUSH_S", 0)  # A chunk a cycle, however fast the host.
        run(folder, events=[BRAKE], duration_ms=4500)
    return folder


@pytest.fixture
def half(whole, tmp_path):
    folder = shutil.copytree(whole, tmp_path / "run")
    recording = (folder / RECORDING_FILE).read_bytes()
    last_chunk = recording.rindex(zstandard.FRAME_HEADER)
    (folder / RECORDING_FILE).write_bytes(recording[: last_chunk // 2])
    return folder


@pytest.fixture
def end_s(half):
    end_s = max(sample[0] for _, sample in Recording(half).samples()) / 1000
    assert 1 < end_s < 4
    return end_s


def atp(*arguments):
    done = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    assert done.exit_code == 0
    return done


@pytest.mark.parametrize("command", ["explain", "export", "replay", "report"])
def test_a_command_says_where_a_cut_recording_ends_and_nothing_of_a_whole_one(
    whole, half, end_s, command
):
    assert f"cut short: it ends at {end_s:.1f} s" in atp(command, half).output
    assert "The recording" not in atp(command, whole).output


def test_explain_does_not_deny_a_brake_that_came_after_the_cut(half):
    assert "The run had no" not in atp("explain", half).stdout


@pytest.mark.parametrize("command", ["explain", "replay"])
def test_json_stays_one_value_and_tells_of_the_cut(half, end_s, command):
    done = atp(command, half, "--json")
    assert json.loads(done.stdout)["recording"] == {"end_s": end_s, "cut": True, "gaps_s": []}
    assert "cut short" in done.stderr


def test_an_export_has_the_first_rows_of_the_whole_one_and_nothing_else(whole, half, end_s):
    rows, all_rows = (atp("export", each).stdout.splitlines() for each in (half, whole))
    assert rows == all_rows[: len(rows)]
    assert float(next(csv.reader(rows[-1:]))[0]) == pytest.approx(end_s - 0.1)


def test_the_report_keeps_the_verdict_and_takes_no_process_for_silent_after_the_cut(half, end_s):
    page = write_report(half).read_text()
    assert "<title>PASS" in page
    for text in (page, (half / "junit.xml").read_text()):
        assert f"it ends at {end_s:.1f} s" in text
    assert "silent" not in chart(half, "timeline")


def test_the_api_warns_that_its_answer_covers_only_a_part(whole, half, end_s):
    with pytest.warns(RecordingWarning, match=f"it ends at {end_s:.1f} s"):
        assert max(Run(half).signal("time_s")) < end_s
    assert Run(half).recording == {"end_s": end_s, "cut": True, "gaps_s": []}
    with warnings.catch_warnings(action="error"):
        assert max(Run(whole).signal("time_s")) == 4.5


def test_a_killed_bench_gets_a_report_that_is_no_pass(half, end_s):
    (half / "summary.json").unlink()
    assert "no verdict" in atp("report", half).stderr
    page = (half / "report.html").read_text()
    assert "<title>UNFINISHED" in page
    assert f"it ends at {end_s:.1f} s" in page
    assert "Violations</dt><dd>not known" in page
    assert chart(half, "speed")["True speed"]["y"]
    suite = ElementTree.parse(half / "junit.xml").find("testsuite")
    assert (suite.get("tests"), suite.get("errors")) == ("1", "1")
    with pytest.raises(InputError, match=f"no verdict.*it ends at {end_s:.1f} s"):
        Run(half)


def test_a_bench_that_broke_down_in_its_first_cycle_gets_a_report(half):
    (half / "summary.json").unlink()
    recording = Recording(half)
    node, row = next(recording.samples())
    with closing(mcap_file.Recorder(half, recording.layouts)) as recorder:
        recorder.sample(node, sample_of(node, row))
    assert "The recording ends at 0.0 s" in write_report(half).read_text()


def test_a_killed_campaign_is_told_how_to_get_its_report(tmp_path):
    (tmp_path / "results.jsonl").touch()
    with pytest.raises(InputError, match=r"has not ended.*--out"):
        write_report(tmp_path)


class Roller(Attendant):
    def open_recorder(self, plan, folder):
        self.recorder = rolling.RollingRecorder(folder, plan.layouts, 10**9)
        return self.recorder

    def attend(self, run):
        self.recorder.roll(run.time_ms)


def test_nothing_is_told_of_the_time_that_a_rolling_recording_lacks(tmp_path, monkeypatch):
    monkeypatch.setattr(rolling, "SEGMENT_MS", 2000)
    scenario = plain_scenario()._replace(mode="sim", duration_ms=7000)
    events = ["2.5s: pause end1.viom for 1s"]
    summary = execute(with_events(scenario, events), tmp_path, attendant=Roller())
    assert 2 < summary.emergency_brakes[0].time_s < 4
    (tmp_path / "earlier/000000002.mcap").unlink()
    for command in ("explain", "export", "replay", "report"):
        assert "holds nothing of the run from 2.0 s to 4.0 s" in atp(command, tmp_path).output
    assert explain_run(tmp_path).brakes == []
    assert "silent" not in chart(tmp_path, "timeline")
