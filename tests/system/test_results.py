"""What a run leaves for people: its explanation, its report and junit.xml.

One short run serves all. Its names are full of markup, and a harmless fault follows the guilty one.
"""

import dataclasses
import json
import math
import re
import shutil
from itertools import product
from types import SimpleNamespace
from xml.etree import ElementTree

import pytest

import configs
from atp_bench.errors import InputError
from atp_bench.explain.explainer import explain_run
from atp_bench.recording.mcap_file import Event
from atp_bench.recording.playback import Playback
from atp_bench.report.files import write_report
from atp_bench.report.journey import Journey
from atp_bench.report.thinning import MOST_BUCKETS, Point
from cpu_emul.node import DriverStyle
from net.records import replace
from tests.system.bench import atp, run, signal_rows
from tests.system.browser import PHONE_PX, chart, opened

pytestmark = pytest.mark.slow

STATION = "<b>St</b></script><img src=x> &amp; [red] "
NAME = "<i>[bold]&\x1b[31m"
SCENARIO = """
description = "<script>document.title = 'run'</script>"
project = "./line"
duration = "34 s"

[[events]]
at = "14 s"
do = "cut zc"

[[events]]
at = "15 s"
do = "corrupt lc->end1.ccnv"

[[expect]]
then = "train.speed_kmh > 200"
"""


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    home = tmp_path_factory.mktemp("results")
    project = shutil.copytree(configs.PROJECTS / "demo", home / "line") / "project.toml"
    project.write_text(re.sub('"(?=Alder|Birch)', f'"{STATION}', project.read_text()))
    (home / f"{NAME}.toml").write_text(SCENARIO)
    return atp("run", home / f"{NAME}.toml", "--mode", "sim", "--out", home / "run"), home / "run"


@pytest.fixture
def folder(result):
    return result[1]


@pytest.fixture
def copy(folder, tmp_path):
    return shutil.copytree(folder, tmp_path / "run")


def test_the_chain_leads_from_the_guilty_fault_to_the_stop(folder):
    (brake,) = json.loads(atp("explain", folder, "--json").stdout)["brakes"]
    assert (brake["root_cause"], brake["also_in_force"]) == ("cut zc", ["corrupt lc->end1.ccnv"])
    action, lapse, *_, rule, wires, stop = brake["chain"]
    assert (action["name"], action["time_s"]) == ("action", 14.0)
    assert lapse["name"] in ("variants_lapsed", "authority_expired")
    assert 14 + 3 < lapse["time_s"] <= 14 + 5, "variants last 5 s from their making at the CBI"
    assert [each["name"] for each in (rule, wires, stop)] == [
        "eb_for_over_energy",
        "emergency_brake",
        "stopped",
    ]
    rows = signal_rows(folder, "train.front_m", "train.emergency_brake")
    braked = next(r for r in rows if float(r["time_s"]) > 14 and r["train.emergency_brake"] == "1")
    assert wires["time_s"] == float(braked["time_s"])
    run_m = float(rows[-1]["train.front_m"]) - float(braked["train.front_m"])
    assert stop["values"]["distance_m"] == pytest.approx(run_m, abs=0.1)


def test_a_killed_bench_s_recording_is_explained_without_a_summary(copy):
    (copy / "summary.json").unlink()
    recording = copy / "recording.mcap"
    recording.write_bytes(recording.read_bytes()[: recording.stat().st_size * 4 // 5])
    assert [brake.root_cause for brake in explain_run(copy).brakes] == ["cut zc"]


def test_a_train_that_never_moves_is_explained_by_the_diagnoses(tmp_path):
    events = ["0s: load end1.cpu1 with flipped byte 100", "0s: kill end2.ccnv"]
    run(tmp_path, events=events, duration_ms=2000)
    story = explain_run(tmp_path).standstill
    assert story.time_s == 0
    assert {step.text for step in story.chain if step.name == "action"} == {e[4:] for e in events}
    assert "ERR_DATA_VES" in [step.values.get("led") for step in story.chain]
    assert not (tmp_path / "report.html").exists(), "`execute` writes none unless asked"
    assert "Why the train never moved" in write_report(tmp_path).read_text()


def test_markup_stays_text_in_the_terminal_and_in_junit(result, folder):
    shown = NAME.replace("\x1b", "\\x1b")
    assert result[0].returncode == 1
    assert shown in result[0].stdout
    assert STATION in atp("explain", folder).stdout
    suite = ElementTree.parse(folder / "junit.xml").find("testsuite")
    assert (suite.get("name"), suite.get("tests"), suite.get("failures")) == (shown, "2", "1")


def test_the_report_opens_offline_with_the_verdict_first_and_markup_as_text(folder):
    with opened((folder / "report.html").as_uri()) as (page, complaints):
        page.wait_for_selector("#timeline .barlayer .point")
        assert page.text_content("main > :first-child h1") == f"fail {NAME}"
        assert page.text_content(".description") == "<script>document.title = 'run'</script>"
        assert "cut zc" in page.text_content("#brakes summary")
        assert f"{STATION}Alder" in page.locator("#speed .annotation-text").all_text_contents()
        assert page.locator("main img, main b, h1 i").count() == 0
        assert page.locator("#envelope .js-fill").count() == 4
        assert {"end1.cpu1", "zc"} < set(page.locator("#timeline .ytick").all_text_contents())
        page.set_viewport_size({"width": PHONE_PX, "height": 800})
        page.wait_for_function(f"() => document.documentElement.scrollWidth <= {PHONE_PX}")
        assert complaints == []


def test_the_atp_s_speed_meets_the_intervention_curve_where_it_brakes_and_not_before(tmp_path):
    summary = run(tmp_path, driver=DriverStyle.RECKLESS, duration_ms=20_000)
    write_report(tmp_path)
    traces = chart(tmp_path, "speed")
    speed, curve = (
        dict(zip(traces[name]["customdata"], traces[name]["y"], strict=True))
        for name in ("ATP's maximum speed", "Intervention")
    )
    ordered_s = round(summary.emergency_brakes[0].time_s - 0.1, 1)
    assert curve[ordered_s] == pytest.approx(speed[ordered_s], abs=0.7)
    assert all(speed[time_s] < curve[time_s] for time_s in curve if 3 < time_s < ordered_s)


def test_an_etcs_run_shows_its_own_curves_its_modes_and_why_each_brake_came(tmp_path):
    events = ["--event", "1s: hold signal S3", "--event", "16s: rbc stops train"]
    done = atp("run", "etcs-balise-missed", *events, "--mode", "sim", "--out", tmp_path)
    assert "1.0 s  hold signal S3" in done.stderr
    assert "service brake: etcs_sb_for_reaction" in done.stderr
    stories = [(kind, story.root_cause) for kind, _, story in explain_run(tmp_path).in_order()]
    assert stories == [("Service", "miss end1 next beacon"), ("Emergency", "rbc stops train")]
    traces = chart(tmp_path, "speed")
    names = ("Permitted (P)", "Service intervention (SBI)", "Emergency intervention (EBI)")
    at_11_s = [traces[name]["y"][traces[name]["customdata"].index(11.0)] for name in names]
    assert at_11_s == pytest.approx([60, 60 + 5.5, 60 + 7.5], abs=0.1), "the standard's margins"
    assert len(traces["Service brake"]["x"]) == 1
    lanes = set(chart(tmp_path, "timeline"))
    assert {"staff responsible", "full supervision", "trip", "service brake"} < lanes


def test_two_failed_safe_timers_are_named_as_the_cause(tmp_path):
    events = [f"2s: drift {end}.cpu2 safe timer by 10%" for end in ("end1", "end2")]
    (brake,) = run(tmp_path, events=events, duration_ms=3000).emergency_brakes
    assert brake.causes == ["safe_timer_failed"]


def test_the_truth_lies_within_the_drawn_envelope(folder):
    playback = Playback(folder)
    journey = Journey(playback)
    playback.play([journey])
    for least, greatest in journey.envelopes_m.values():
        assert max(point.value for point in least.points if point.value is not None) <= 0
        assert min(point.value for point in greatest.points if point.value is not None) >= 0


def test_the_report_of_a_crowded_day_is_under_10_mb_with_every_brake_and_the_peak(
    copy, monkeypatch
):
    """The run's own recording is played, then a day with a brake a minute is put on top of it."""
    day_ms, play = 86_400_000, Playback.play

    def play_a_day(playback, listeners):
        play(playback, listeners)
        explainer, journey, processes, _ = listeners
        bounds = [curve for pair in journey.envelopes_m.values() for curve in pair]
        curves = [journey.speed_kmh, journey.max_speed_kmh, journey.intervention_kmh, *bounds]
        for time_ms in range(34_000, day_ms, day_ms // MOST_BUCKETS // 8):
            value = 40 + 39 * math.sin(time_ms)
            for curve in curves:
                curve.add(Point(time_ms, value if value > 9 else None, value * 270))
        journey.speed_kmh.add(Point(day_ms, 123.0))
        story = explainer.conclude()
        brakes = [
            dataclasses.replace(story.brakes[0], time_s=minute * 60.0) for minute in range(1440)
        ]
        explainer.conclude = lambda: dataclasses.replace(story, brakes=brakes)
        for time_ms in range(34_000, day_ms, 60_000):
            processes.note(Event(time_ms, "fault", "pause end1.cpu1 for 2s"))
            processes.note(Event(time_ms + 2000, "end", "pause end1.cpu1 for 2s"))
            for node, sample in last.items():
                processes.observe(node, replace(sample, time_ms=time_ms))

    last = {}
    play(Playback(copy), [SimpleNamespace(observe=last.__setitem__, note=lambda event: None)])
    monkeypatch.setattr(Playback, "play", play_a_day)
    assert write_report(copy).stat().st_size < 10_000_000
    traces = chart(copy, "speed")
    assert len(traces["Emergency brake"]["x"]) == 1440
    assert 123.0 in traces["True speed"]["y"]


def test_atp_report_writes_the_same_files_again(folder, copy):
    for name in ("report.html", "junit.xml"):
        (copy / name).unlink()
    assert atp("report", copy).returncode == 0
    for name in ("report.html", "junit.xml"):
        assert (copy / name).read_bytes() == (folder / name).read_bytes()


@pytest.mark.parametrize(
    ("name", "content"),
    [
        *product(["summary.json", "recording.mcap", "build/site.bin"], [b"", b'{"verdict": 3}']),
        ("recording.mcap", None),
        ("build/site.bin", None),
    ],
)
def test_a_missing_or_damaged_file_is_named(copy, name, content):
    (copy / name).unlink()
    if content is not None:
        (copy / name).write_bytes(content)
    with pytest.raises(InputError, match=name):
        write_report(copy)
