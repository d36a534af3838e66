"""A reckless follower never touches the train ahead, and without the ZC the judge says so."""

import pytest

from atp_bench.run.unrecorded import unrecorded_run
from cpu_emul.zc import grants, other_trains
from cpu_emul.zc.other_trains import OtherTrains
from tests.system.knockouts.row import Patch, gives, remove
from tests.system.two_trains import chase, level_line

pytestmark = pytest.mark.slow

MISHAP_S = 62
MISHAPS = {
    "stops dead": ("stop dead",),
    "goes silent": ("cut radio",),
    "rolls back": ("roll back",),
    "loses its integrity": ("lose integrity",),
}
each_mishap = pytest.mark.parametrize("mishap", MISHAPS)
each_zc = pytest.mark.parametrize("restart", [False, True], ids=["zc runs", "zc restarts"])


def scenario_of(folder, mishap, restart):
    """The first train is held to 40 km/h, so the second is close behind and fast at the mishap."""
    actions = (*MISHAPS[mishap], *["restart zc"] * restart)
    events = ("15s: driver drives at 40km/h", *(f"{MISHAP_S}s: {each}" for each in actions))
    return chase(level_line(folder, [0, 1400]), 110, *events)


def played(scenario, until=lambda run: False):
    with unrecorded_run(scenario) as run:
        while not (run.is_over or until(run)):
            run.advance()
        run.monitor.finish(run.time_ms)
    return run


def blamed(run):
    return [(each.invariant, each.party, each.train) for each in run.monitor.violations]


@each_mishap
@each_zc
def test_the_follower_closes_up_and_stops_short(tmp_path, mishap, restart):
    run = played(scenario_of(tmp_path, mishap, restart))
    assert run.monitor.violations == []
    assert 5 < run.monitor.least_gap_m < 250
    assert [each for each in run.ledger.accounts[1].brakes if each.time_s > MISHAP_S]


@each_mishap
@each_zc
def test_without_the_zcs_protection_the_judge_fails_the_run(tmp_path, monkeypatch, mishap, restart):
    remove(Patch(OtherTrains, "limits", gives([])), monkeypatch)
    run = played(scenario_of(tmp_path, mishap, restart), until=lambda run: run.monitor.violations)
    assert blamed(run)[0] == ("authority", "zc", "t2")


def test_with_no_protection_they_collide(tmp_path, monkeypatch):
    remove(Patch(OtherTrains, "limits", gives([])), monkeypatch)
    assert "separation" in dict.fromkeys(
        each.invariant
        for each in played(scenario_of(tmp_path, "stops dead", False)).monitor.violations
    )


@pytest.mark.parametrize(
    ("restart", "removed"),
    [
        pytest.param(False, Patch(OtherTrains, "_bodies", gives(())), id="its reports"),
        pytest.param(False, Patch(OtherTrains, "_unreported", gives([])), id="its silence"),
        pytest.param(True, Patch(other_trains, "suspect_spans", gives(())), id="the sections"),
    ],
)
def test_the_judge_misses_no_part_of_the_protection_of_a_train_ahead(
    tmp_path, monkeypatch, restart, removed
):
    remove(removed, monkeypatch)
    run = played(scenario_of(tmp_path, "goes silent", restart), lambda run: run.monitor.violations)
    assert blamed(run)[0] == ("authority", "zc", "t2")


DEAF = ("drop zc->end1.ccnv", "drop zc->end2.ccnv")
FORGETFUL = Patch(OtherTrains, "may_be_opposed", gives(False))


@pytest.mark.parametrize("sound", [True, False])
@pytest.mark.parametrize(
    ("actions", "removed"),
    [
        pytest.param((), Patch(OtherTrains, "_opposed", gives(())), id="no fault"),
        pytest.param((*DEAF, "restart zc"), FORGETFUL, id="deaf at a restart"),
        pytest.param(("cut radio", "restart zc"), FORGETFUL, id="silent at a restart"),
        pytest.param(
            (*DEAF, "place train 3 at 700m"),
            Patch(grants._Grant, "reaches_beyond", gives(False)),
            id="deaf as its authority shrinks",
        ),
    ],
)
def test_no_two_trains_hold_the_same_track(tmp_path, monkeypatch, actions, removed, sound):
    if not sound:
        remove(removed, monkeypatch)
    events = [f"20s: {action}" for action in actions]
    run = played(chase(level_line(tmp_path, [0, 1400], shuttle=True), 27, *events, service="back"))
    assert run.ledger.accounts[1].distance_m > 50
    assert {each[:2] for each in blamed(run)} == (set() if sound else {("authority", "zc")})
