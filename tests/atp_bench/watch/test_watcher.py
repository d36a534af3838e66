"""What the page is given of one short run."""

import json

import pytest

from atp_bench.run.execute import execute
from atp_bench.scenario.file import plain_scenario, with_events
from atp_bench.watch.outputs import outputs_view
from atp_bench.watch.watcher import Watcher
from net.ports import Out
from net.records import replace
from net.topology import LINKS, NODES

EVENTS = [
    "11s: kill end1.cpu2",
    "11s: drop lc->end2.ccnv 30% for 1s",
    "11s: cut cbi<->zc",
    "12.5s: pause end2.cpu1",
]
SCENARIO = with_events(plain_scenario()._replace(mode="sim", duration_ms=13_500), EVENTS)


class Witness(Watcher):
    """Takes a view of every cycle, as fast as the host goes."""

    def __init__(self):
        super().__init__(announce=lambda: None)
        self.pacer.pace = "full"
        self.views = {}
        self.feed.publish = lambda view: setattr(self, "last", json.loads(json.dumps(view)))

    def attend(self, run):
        super().attend(run)
        self.views[run.time_ms] = self._viewer.view(run)
        if run.time_ms == 10_000:
            self.authority_given_m = run.latest["zc"].authority_m
            sound = run.latest["end1.cpu2"]
            run.latest["end1.cpu2"] = replace(sound, ports_2=sound.ports_2 ^ Out.DE_A)
            self.with_twins_apart = outputs_view(run, 1)
            run.latest["end1.cpu2"] = sound


@pytest.fixture(scope="module")
def seen(tmp_path_factory):
    witness = Witness()
    witness.summary = execute(SCENARIO, tmp_path_factory.mktemp("run"), attendant=witness)
    return witness


def states(view):
    return {node["name"]: node["state"] for node in view["nodes"]}


def unsound_links(view):
    links = view["links"]
    return {" ".join(link["ends"]): link["state"] for link in links if link["state"] != "sound"}


def brake_release(view):
    return [cell["ends"] for cell in view["outputs"]["rows"][0]["cells"]]


def test_watching_leaves_the_digest_as_it_is(seen, tmp_path):
    assert execute(SCENARIO, tmp_path).digest == seen.summary.digest


def test_every_process_and_link_is_shown(seen):
    view = seen.views[10_000]
    assert list(states(view)) == list(NODES)
    assert {tuple(link["ends"]) for link in view["links"]} == {tuple(sorted(way)) for way in LINKS}
    assert set(states(view).values()) == {"running", "master"}
    assert unsound_links(view) == {}


def test_the_envelope_holds_the_train_and_the_authority_is_the_one_that_the_zc_gave(seen):
    assert seen.views[1000]["protection"]["front_m"] is None
    train, protection = (seen.views[10_000][part] for part in ("train", "protection"))
    low_m, high_m = protection["front_m"]
    assert low_m < train["front_m"] < high_m
    assert protection["authority_m"] == pytest.approx(seen.authority_given_m, abs=0.01)
    assert train["speed_kmh"] < protection["speed_max_kmh"] < protection["intervention_kmh"]


def test_the_page_gets_each_limit_as_an_array(seen):
    limits = seen.last["line"]["limits"]
    assert limits
    assert all(low_m < high_m and limit_kmh > 0 for low_m, high_m, limit_kmh in limits)


def test_faults_show_where_they_lie(seen):
    view = seen.views[11_800]
    assert [states(view)[name] for name in ("end1.cpu1", "end1.cpu2", "end2.cpu1")] == [
        "halted",
        "dead",
        "master",
    ]
    assert states(seen.views[13_000])["end2.cpu1"] == "paused"
    assert unsound_links(view) == {
        "cbi zc": "cut",
        "end2.ccnv lc": "disturbed",
        "end1.ccnv end1.cpu2": "idle",
        "end1.cpu1 end1.cpu2": "idle",
        "end1.cpu2 end1.vpb": "idle",
    }
    assert "end2.ccnv lc" not in unsound_links(seen.views[12_200])


def test_a_cpu_that_runs_no_cycle_shows_no_output(seen):
    on, off = [True, True], [False, False]
    assert brake_release(seen.views[10_000]) == [on] * 5
    assert brake_release(seen.views[11_800]) == [None, None, on, on, on]
    assert brake_release(seen.views[13_500]) == [None, None, None, None, off]
    assert seen.views[13_500]["protection"] is None


def test_twins_that_differ_are_marked_at_that_port_alone(seen):
    marked = [
        (row["port"], column)
        for row in seen.with_twins_apart["rows"]
        for column, cell in enumerate(row["cells"])
        if cell["differs"]
    ]
    assert marked == [("DE_A", 0), ("DE_A", 1)]


def test_the_log_tells_causes_before_their_effects_and_the_last_view_has_the_verdict(seen):
    log = [entry["text"] for entry in seen.last["log"]]
    story = [
        "end1.viom follows core 1",
        "kill end1.cpu2",
        "end1.viom follows core 2",
        "end of drop lc->end2.ccnv 30% for 1s",
        "pause end2.cpu1",
        "end1.viom has no valid order",
        "Emergency brake: a VIOM had no valid order from either core",
    ]
    assert [text for text in log if text in story] == story
    assert seen.last["result"]["verdict"] == seen.summary.verdict
    assert seen.last["time_s"] == 13.5
