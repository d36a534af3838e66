"""What people see of several trains: the explanation, the report and the live page."""

import json
from xml.etree import ElementTree

import pytest

from atp_bench.explain.explainer import explain_run
from atp_bench.replay.replay import replay
from atp_bench.report.files import write_report
from atp_bench.run.execute import execute
from atp_bench.scenario.file import plain_scenario
from atp_bench.scenario.scenario import Departure
from tests.atp_bench.watch.test_watcher import Witness, states
from tests.system.bench import atp, run, signal_rows
from tests.system.browser import PHONE_PX, chart, opened
from tests.system.test_watch import await_state, press, watched
from tests.system.two_trains import chase, level_line

pytestmark = pytest.mark.slow

SILENCE = "cut radio"
BYSTANDER = "cut zc->t3.end2.ccnv"
"""Harmless, but of a kind that could take an authority away."""


@pytest.fixture(scope="module")
def queue(tmp_path_factory):
    """t1 falls silent at Birch. That brakes t2 as it closes up, and t3 stops behind t2."""
    folder = tmp_path_factory.mktemp("queue")
    events = [f"70s: {SILENCE}", f"72s: {BYSTANDER}"]
    run(folder, events=events, trains=(Departure(),) * 3, headway_ms=40_000, duration_ms=205_000)
    write_report(folder)
    return folder


def train_ahead(story):
    return next((step["values"] for step in story["chain"] if step["name"] == "train_ahead"), {})


def test_each_story_names_its_train_the_one_ahead_and_what_was_done_to_the_first(queue):
    told = json.loads(atp("explain", queue, "--json").stdout)
    stories = [*told["brakes"], *told["standstills"]]
    assert [
        (story["train"], train_ahead(story).get("train"), train_ahead(story).get("silent"))
        for story in stories
    ] == [("t2", "t1", True), ("t1", None, None), ("t2", "t1", True), ("t3", "t2", False)]
    assert {story["root_cause"] for story in stories} == {SILENCE}
    assert told["standstill"]["also_in_force"] == [BYSTANDER]
    assert told["brakes"][0]["chain"][-1]["node"] == "t2.train"
    last = signal_rows(queue, "t2.train.rear_m", "t3.train.front_m")[-1]
    gap_m = float(last["t2.train.rear_m"]) - float(last["t3.train.front_m"])
    assert train_ahead(stories[-1])["gap_m"] == pytest.approx(gap_m, abs=0.1)


def test_the_diagram_has_each_band_each_authority_and_the_silence(queue):
    traces = chart(queue, "traffic")
    low_m, high_m = (
        {name: f(filter(None, each["y"]), default=0) for name, each in traces.items()}
        for f in (min, max)
    )
    assert [traces[name]["x"][0] for name in ("t1", "t2", "t3")] == pytest.approx(
        [0, 40, 80], abs=0.2
    )
    assert (low_m["t1"], high_m["t1"]) == pytest.approx((-120, 560), abs=2), "Alder to Birch"
    assert high_m["t2"] < high_m["t2's authority"] < 560 - 120
    assert traces["t1 silent"]["x"][0] == pytest.approx(70 + 5, abs=1), "a report lasts 5 s"
    assert not {"t2 silent", "t3 silent"} & set(traces)


def test_the_report_names_the_trains_and_shows_the_one_that_braked(queue):
    assert "t2: After" in ElementTree.parse(queue / "junit.xml").findtext("testsuite/system-out")
    with opened((queue / "report.html").as_uri()) as (page, complaints):
        page.wait_for_selector("#traffic .js-fill", state="attached")
        assert page.locator("#trains tbody th").all_text_contents() == ["t1", "t2", "t3"]
        assert page.text_content("#brakes strong").startswith("t2: Emergency brake")
        assert set(page.locator("h2 small").all_text_contents()) == {"of t2"}
        silences = page.locator("#links tbody td:nth-child(3)").all_text_contents()
        assert set(silences) == {"\N{EN DASH}"}, "a train is not silent before it enters"
        page.set_viewport_size({"width": PHONE_PX, "height": 800})
        page.wait_for_function(f"() => document.documentElement.scrollWidth <= {PHONE_PX}")
        assert complaints == []


def test_a_reckless_follower_s_brake_is_traced_to_the_latest_mishap_of_the_train_ahead(tmp_path):
    events = "15s: driver drives at 40km/h", "62s: stop dead"
    execute(chase(level_line(tmp_path / "line", [0, 1400]), 76, *events), tmp_path / "run")
    brakes = explain_run(tmp_path / "run").brakes
    late = {(story.train, story.root_cause) for story in brakes if story.time_s > 62}
    assert late == {("t1", "stop dead"), ("t2", "stop dead")}


def test_a_scripted_train_is_drawn_and_named(tmp_path):
    run(tmp_path, events=["0s: place train 4 at 60m"], duration_ms=95_000)
    assert "behind scripted train 4" in explain_run(tmp_path).standstill.sentence
    (tmp_path / "summary.json").unlink()
    write_report(tmp_path)
    assert {"t1", "scripted train 4"} < set(chart(tmp_path, "traffic"))


def test_a_train_that_has_left_is_no_fault_on_the_page_or_in_the_report(tmp_path):
    line, folder, witness = level_line(tmp_path / "line", [0, 350]), tmp_path / "run", Witness()
    scenario = plain_scenario()._replace(project=line, mode="sim", trains=(Departure(),) * 2)
    scenario = scenario._replace(headway_ms=45_000, duration_ms=75_000)
    execute(scenario, folder, attendant=witness)
    first, last = witness.views[10_000], witness.last
    assert [each.get("absence") for each in first["trains"]] == [None, "to come"]
    assert [each.get("absence") for each in last["trains"]] == ["has left", None]
    assert (first["shown"], last["shown"]) == (1, 2)
    assert set(states(last).values()) == {"running", "master"}
    assert ("t1", "Left the line") in [(entry["train"], entry["text"]) for entry in last["log"]]
    write_report(folder)
    assert "silent" not in chart(folder, "timeline")
    replayed = replay(folder)
    assert replayed.verdict == "pass"
    assert [cpu.cycles > 0 for cpu in replayed.cpus] == [True] * 8


def test_the_page_s_buttons_act_on_the_chosen_train(tmp_path):
    arguments = "--trains", 2, "--headway", "30s", "--out", tmp_path
    with watched(*arguments) as (_, url), opened(url) as (page, complaints):
        page.click("[data-pace=fourfold]")
        page.click("[data-train=t2]")
        page.wait_for_selector("[data-train=t2][aria-pressed=true]")
        page.click("[data-pace=real]")
        assert "t1" in page.locator("#track .tag").all_text_contents()
        press(page, "Kill", on="end2.cpu1")
        await_state(page, "end2.cpu1", "dead")
        assert page.text_content("#in-force") == "kill t2.end2.cpu1"
        page.click("[data-train=t1]")
        await_state(page, "end2.cpu1", "running")
        assert complaints == []
