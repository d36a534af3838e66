"""Runs on the demo line whose verdict is easy to get wrong. None of them expects anything."""

import re
import shutil
import tomllib
from typing import NamedTuple

import pytest
import tomli_w

from atp_bench.offline.build import find_project
from atp_bench.run.unrecorded import unrecorded_run
from atp_bench.run.verdict import summarize
from atp_bench.scenario.file import plain_scenario, with_events
from atp_runtime.etcs.orders import RbcOrders
from atp_runtime.inputs.zone_controllers import HeldEoa
from atp_runtime.supervision.energy import EnergySupervision
from atp_runtime.supervision.moral_time import MoralTime
from cpu_emul.node import DriverStyle
from cpu_emul.zc.interlocking_view import InterlockingView
from tests.system.knockouts.row import around, instead, then_set

pytestmark = pytest.mark.slow
RECKLESS = {"driver": DriverStyle.RECKLESS}


class Played(NamedTuple):
    verdict: str
    violations: list
    path: list
    """The front's position and the speed, in each cycle."""

    @property
    def blamed(self):
        return [(each.invariant, each.party) for each in self.violations]

    def top_speed_kmh(self, low_m, high_m):
        return max(speed for front_m, speed in self.path if low_m <= front_m <= high_m)

    @property
    def furthest_m(self):
        return max(front_m for front_m, _ in self.path)


@pytest.fixture
def play(tmp_path):
    def play(seconds, *events, tables=None, **keys):
        """`tables` are added to a copy of the project."""
        project = shutil.copytree(find_project("demo"), tmp_path / "demo") / "project.toml"
        project.write_text(tomli_w.dumps(tomllib.loads(project.read_text()) | (tables or {})))
        scenario = plain_scenario()._replace(
            project=str(project.parent), mode="sim", duration_ms=seconds * 1000, **keys
        )
        path = []
        with unrecorded_run(with_events(scenario, events)) as run:
            while not run.is_over:
                run.advance()
                path.append((run.account.train.front_m, run.account.train.speed_kmh))
            summary = summarize(run, 0, interrupted=False)
        return Played(summary.verdict, summary.violations, path)

    return play


@pytest.fixture
def spoil(monkeypatch):
    return lambda owner, name, how: monkeypatch.setattr(owner, name, how(getattr(owner, name)))


def test_a_tsr_outlasts_a_restart_of_the_lc(play):
    run = play(60, "2s: set tsr 20km/h from 250m to 450m", "10s: restart lc")
    assert run.verdict == "pass"
    assert run.top_speed_kmh(250, 450) < 20


def test_another_train_outlasts_a_restart_of_the_zc(play):
    run = play(60, "2s: place train 2 at 400m", "15s: restart zc")
    assert run.verdict == "pass"
    assert 300 < run.furthest_m < 400
    assert run.path[-1][1] < 5


def test_a_held_signal_outlasts_a_restart_of_the_cbi(play):
    run = play(35, "1s: hold signal S1", "12s: restart cbi")
    assert run.verdict == "pass"
    assert 60 < run.furthest_m < 100


def test_a_collision_is_seen_while_the_zc_is_dead(play):
    by_hand = "13s: driver selects restricted", "14s: driver drives at 20km/h"
    run = play(55, "8s: place train 2 at 200m", "12s: kill zc", *by_hand)
    assert (run.verdict, run.blamed) == ("fail", [("separation", "driver")])


def test_a_zc_that_ignores_signals_is_named(play, spoil):
    spoil(InterlockingView, "is_permissive", instead(lambda self, variant: True))
    run = play(30, "9s: hold signal S1", "9s: driver drives at 25km/h")
    assert (run.verdict, run.blamed) == ("fail", [("authority", "zc"), ("limits", "zc")])


@pytest.mark.parametrize("harmless", [(), ("1s: drift end2.ccnv clock by 0.1%",)])
def test_a_project_that_switches_tsrs_off_fails_at_one(play, harmless):
    tables = {"inputs": {"tsr_control_inhibition": "true"}}
    run = play(50, "5s: set tsr 15km/h from 200m to 400m", *harmless, tables=tables, **RECKLESS)
    assert (run.verdict, run.blamed[0]) == ("fail", ("limits", "atp"))


@pytest.mark.parametrize("harmless", [(), ("1s: drift zc clock by 0.1%",)])
def test_a_train_that_never_moves_fails(play, harmless):
    run = play(63, *harmless, tables={"inputs": {"emergency_handle_not_pulled_end_1": "false"}})
    assert (run.verdict, run.blamed) == ("fail", [("progress", "atp")])


def test_a_project_that_is_blind_to_doors_and_integrity_fails_for_each(play):
    inputs = dict.fromkeys(("all_train_doors_closed_and_locked", "train_unit_integrity"), "true")
    run = play(17, "12s: force door A", "14s: lose integrity", tables={"inputs": inputs})
    assert (run.verdict, run.blamed) == ("fail", [("passengers", "atp")] * 2)
    assert [re.search("door|integrity", each.message)[0] for each in run.violations] == [
        "door",
        "integrity",
    ]


@pytest.mark.parametrize(
    "cuts", [("12s: cut zc",), ("12s: cut zc->end1.ccnv", "12s: cut zc->end2.ccnv")]
)
def test_an_authority_that_never_expires_fails_however_the_zc_falls_silent(play, spoil, cuts):
    spoil(HeldEoa, "age_cycles", instead(lambda self, cycle: 0))
    run = play(19, *cuts, tables={"settings": {"inputs": {"cbtc_variant_validity": "60 s"}}})
    assert (run.verdict, run.blamed) == ("fail", [("authority", "atp")])


@pytest.mark.parametrize(("bounds", "verdict"), [({}, "fail"), ({"authority_life": "9 s"}, "pass")])
def test_a_longer_validity_is_the_lines_to_allow_and_not_a_settings(play, bounds, verdict):
    inputs = {"eoa_validity": "9 s", "cbtc_variant_validity": "9 s"}
    run = play(23, "12s: cut zc", tables={"settings": {"inputs": inputs}, "bounds": bounds})
    assert run.verdict == verdict


SUDDEN_TSR = "12.9s: set tsr 5 km/h from -100 m to 400 m"
"""An ATP that asks every 4 s has just had an answer."""


@pytest.mark.parametrize(("period", "blamed"), [("2 s", []), ("4 s", [("limits", "atp")])])
def test_an_atp_that_seldom_asks_for_tsrs_fails_at_a_sudden_one(play, period, blamed):
    settings = {"outputs": {"version_report_period": period}}
    run = play(19, SUDDEN_TSR, tables={"settings": settings})
    assert run.blamed == blamed


def test_a_slight_delay_of_the_radio_suspends_the_notice(play):
    delays = (f"5s: delay lc->end{n}.ccnv by 500ms" for n in (1, 2))
    settings = {"outputs": {"version_report_period": "4 s"}}
    run = play(19, *delays, SUDDEN_TSR, tables={"settings": settings})
    assert run.verdict == "pass"


def test_an_atp_that_runs_on_with_no_location_fails(play, spoil):
    def step(sound, self, inputs, kinematics, variants, position, authority):
        return sound(self, inputs, kinematics, variants, position, authority) and position.envelope

    spoil(EnergySupervision, "step", around(lambda *given: bool(step(*given))))
    spoil(MoralTime, "step", then_set(eb_on_non_exclusive_route=lambda _: False))
    run = play(15, "11s: driver drives at 35km/h", "12s: lose integrity")
    assert (run.verdict, set(run.blamed)) == ("fail", {("authority", "atp"), ("passengers", "atp")})


def test_an_etcs_that_ignores_stop_orders_fails(play, spoil):
    spoil(RbcOrders, "step", around(lambda sound, self, _, *rest: sound(self, (), *rest)))
    tables = {"settings": {"supervision": {"system": "etcs"}}}
    run = play(16, "12s: rbc stops train", tables=tables)
    assert (run.verdict, run.blamed) == ("fail", [("limits", "atp")])


def test_a_train_that_is_told_to_brake_may_stand(play):
    run = play(110, "10s: request emergency brake for 90s")
    assert run.verdict == "pass"
    assert run.path[-1][1] > 10


def test_the_shipped_inputs_keep_a_tsr_in_block_mode(play):
    events = "0s: driver selects block mode", "1s: set tsr 20km/h from 250m to 400m"
    run = play(75, *events, **RECKLESS)
    assert run.verdict == "pass"
    assert run.top_speed_kmh(250, 400) < 20
