"""`authority`, between equipped trains."""

import pytest

from net.messages.desk import DeskReport
from net.messages.ground import Eoa, ZcReport
from net.messages.trackside import InterlockingStatus
from tests.atp_bench.monitor.line import DOWN
from tests.atp_bench.monitor.several import CROSSED, Several, across, at

BY_ZC = [("authority", "zc", "t2")]


@pytest.mark.parametrize(
    ("tail_m", "authority_m", "words"),
    [
        (1300, 1298, ""),
        (1300, 1298.5, "no room to roll back"),
        (1300, 1300.5, "past train t1"),
        (1001, 999, ""),
        (1001, 999.5, "no room to roll back"),
    ],
)
def test_an_authority_leaves_the_train_ahead_room_to_roll_back(tail_m, authority_m, words):
    rig = Several().give(None, authority_m).run(300, at(tail_m + 120), at(800))
    assert rig.named() == BY_ZC * bool(words)
    assert words in rig.found("authority")


@pytest.mark.parametrize(("rolled_m", "expected"), [(1.9, []), (2.1, BY_ZC)])
def test_a_train_that_rolls_back_uses_that_room_up(rolled_m, expected):
    rig = Several().give(None, 1298).run(300, at(1420), at(800))
    assert rig.run(1000, at(1420 - rolled_m), at(800)).named() == expected


def test_an_authority_that_ends_at_the_front_gives_nothing():
    assert Several().give(None, 1299).run(300, at(1420), at(1299)).named() == []


@pytest.mark.parametrize(("told", "expected"), [(False, []), (True, BY_ZC)])
def test_a_train_that_has_just_entered_counts_once_the_zc_could_know(told, expected):
    rig = Several().give(None, 1400).run(300, None, at(200))
    rig.lost = rig.t[2].lost = set() if told else {("zc", DeskReport)}
    assert rig.run(1000, at(1200), at(200)).named() == expected


@pytest.mark.parametrize(
    ("down_to_m", "held_ms", "breached"),
    [(800, 2000, False), (799.5, 1500, False), (799.5, 2000, True)],
)
def test_no_two_authorities_meet_head_on(down_to_m, held_ms, breached):
    rig = Several().give(800, down_to_m).run(held_ms, at(200), at(1400, heading=DOWN))
    assert rig.named() == [("authority", "zc", "")] * breached


@pytest.mark.parametrize(("unheard_ms", "breached"), [(3000, True), (5100, False)])
def test_a_train_holds_its_track_until_its_authority_expires(unheard_ms, breached):
    trains = at(200), at(1400, heading=DOWN)
    rig = Several().give(900, 1300).run(300, *trains)
    rig.lost = {ZcReport}
    rig.run(unheard_ms, *trains).give(None, 800).run(2000, *trains)
    assert ("head-on at 800.0 m" in rig.found("authority")) is breached


def crossing(routes, clear_signals, across_to):
    rig = Several(**CROSSED).change("cbi", locked_routes=routes)
    eoa = Eoa(*across_to, 0)
    rig.t[2].said[ZcReport] = {"classic": eoa, "without_spacing": eoa}
    return rig.change("lineside", clear_signals=clear_signals)


@pytest.mark.parametrize(
    ("authority_m", "routes", "party"),
    [(2000, ("up",), None), (2000.5, ("up",), "zc"), (2000.5, ("up", "across"), "cbi")],
)
def test_no_two_authorities_foul_each_other(authority_m, routes, party):
    rig = crossing(routes, (7,), (5, 200)).give(authority_m, None)
    rig.run(2000, at(1600), across(995))
    assert rig.named("authority") == [("authority", party, "")] * bool(party)


@pytest.mark.parametrize(("authority_m", "breached"), [(2000, False), (2000.5, True)])
def test_no_authority_leads_over_a_crossing_that_a_train_fouls(authority_m, breached):
    rig = Several(**CROSSED).give(authority_m, None).run(300, at(1600), across(1100))
    assert ("over crossing X, which train t2 fouls" in rig.found("authority")) is breached


@pytest.mark.parametrize(("passages", "party"), [(((7, 1),), "zc"), (((7, 2),), "cbi")])
def test_a_signal_that_one_train_has_passed_does_not_let_the_next_by(passages, party):
    rig = Several().change("lineside", clear_signals=()).run(300, at(2200), at(900))
    rig.said[InterlockingStatus], rig.passages = {"passed_signals": (7,)}, passages
    assert rig.give(2900, 1500).run(300, at(2200), at(900)).named() == []
    rig.give(2900, 1500.5).run(100, at(2200), at(900))
    assert rig.named() == [("authority", party, "t2")]
