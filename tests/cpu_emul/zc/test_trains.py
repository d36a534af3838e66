"""The ZC with several equipped trains, on the line of tests/ground.py. Positions are the line's."""

import pytest

from cpu_emul.fleet import Fleet
from cpu_emul.layout import Duty
from cpu_emul.world.commands import Fail, Failure
from cpu_emul.world.describer import Equipped
from cpu_emul.world.sample import Occupied
from net.messages.ground import ReportedEnd, ZcReport
from net.records import replace
from net.topology import prefixed
from net.vocabulary import End
from tests.ground import DATA, DOWN, SIGNALLING, UP, WORLD, Ground
from tests.maps import TRAIN_ID

LENGTH_M = DATA.settings.train.length_mm / 1000
ERROR_M = 5
ONE_WAY = replace(SIGNALLING, routes=SIGNALLING.routes[:3])
"""With no route against it, S1 stays clear behind a train."""


class Line(Ground):
    """Each train stands where the test puts it, and reports unless it is silent."""

    def __init__(self, fronts_m, facing=()):
        self.fronts_m, self.facing, self.silent = dict(fronts_m), dict(facing), set()
        super().__init__(signalling=ONE_WAY, world=replace(WORLD, followers=(Duty(()),) * 2))
        self.authorities_m(2400)

    def authorities_m(self, duration_ms=1200):
        ends_m = {}
        for _ in range(duration_ms // 600):
            for train in self.fronts_m.keys() - self.silent:
                self.send("zc", self._report_of(train))
            self.run(600)
            for train in self.fronts_m:
                for answer in self.take(ZcReport, prefixed(train, "end1.ccnv")):
                    eoa = answer.classic
                    ends_m[train] = 500 * (eoa.block - 1) + eoa.abscissa_half_m / 2
        return ends_m

    def fall_silent(self, train):
        self.silent.add(train)
        return self.authorities_m(7200)

    def _ends_m(self, train):
        front_m, facing = self.fronts_m[train], self.facing.get(train, UP)
        return front_m, front_m - facing * LENGTH_M, facing

    def _report_of(self, train):
        front_m, rear_m, facing = self._ends_m(train)
        head, tail = (
            ReportedEnd(cab, way, int(at_m // 500) + 1, int(at_m % 500 * 2), True)
            for cab, way, at_m in (
                (End.END_1, facing, front_m),
                (End.END_2, facing.opposite, rear_m),
            )
        )
        train_id = Fleet(TRAIN_ID, 3).id_of(train)
        return self.report(1, 0, train_id=train_id, head=head, tail=tail, error_half_m=2 * ERROR_M)

    def trains_on_the_line(self):
        return [Equipped(self._body(train), number=train) for train in self.fronts_m]

    def _body(self, train):
        low_m, high_m = sorted(self._ends_m(train)[:2])
        parts = (
            Occupied(block + 1, max(low_m - 500 * block, 0), min(high_m - 500 * block, 500), UP)
            for block in range(4)
        )
        return tuple(part for part in parts if part.low_m < part.high_m)


def behind(front_m):
    return pytest.approx(front_m - LENGTH_M - 20, abs=0.6)


def test_each_authority_ends_20_m_short_of_the_reported_tail_ahead():
    line = Line({1: 900, 2: 700, 3: 200})
    assert line.authorities_m() == {1: 1480, 2: behind(900), 3: behind(700)}
    line.fronts_m[1] = 1050
    assert line.authorities_m()[2] == behind(1050)


def test_even_without_spacing_there_is_room_for_the_train_ahead_to_set_back():
    line = Line({1: 200, 2: 450})
    line.send("zc", line._report_of(1))
    line.run(600)
    (answer,) = line.take(ZcReport)
    assert answer.without_spacing.abscissa_half_m / 2 <= 450 - LENGTH_M - 5 - 1


def test_opposing_trains_never_hold_the_same_track():
    ends_m = Line({1: 200, 2: 1300}, facing={2: DOWN}).authorities_m()
    assert 200 <= ends_m[1] < ends_m[2] <= 1300


def test_a_silent_train_is_protected_from_its_last_tail_until_its_section_is_clear():
    line = Line({1: 900, 2: 200})
    assert line.fall_silent(1)[2] == behind(900)
    line.fronts_m |= {1: 1100, 2: 700}
    assert line.authorities_m(3000)[2] == behind(900)
    line.fronts_m[1] = 1400
    assert line.authorities_m()[2] == 1000 - 20
    line.silent.clear()
    assert line.authorities_m()[2] == behind(1400)


def test_a_silent_train_that_comes_back_takes_the_sections_that_it_enters():
    line = Line({1: 1400, 2: 200})
    line.fall_silent(1)
    line.fronts_m[1] = 1100
    assert line.authorities_m()[2] == 500 - 20


def test_a_silent_train_that_comes_in_over_a_point_with_no_proof_takes_the_section():
    line = Line({1: 1150}, facing={2: DOWN})
    line.fronts_m[2] = 1700
    line.fall_silent(2)
    line.order(Fail(Failure.POINT_UNDETECTED, 1, in_force=True))
    assert line.authorities_m(3600)[1] == 1480
    for line.fronts_m[2] in (1470, 1350):
        assert line.authorities_m(2400)[1] == 1150


def test_a_silent_train_does_not_hold_the_one_ahead_in_its_section():
    assert Line({1: 900, 2: 700}).fall_silent(2)[1] == 1480


def test_a_train_with_a_silent_one_behind_still_follows_the_one_ahead():
    line = Line({1: 980, 2: 800, 3: 640})
    line.fall_silent(3)
    for line.fronts_m[1] in (1050, 1200, 1400):
        assert line.authorities_m(2400)[2] == behind(line.fronts_m[1])


def test_a_train_between_two_silent_ones_stays_behind_the_last_tail_ahead():
    line = Line({1: 980, 2: 800, 3: 640})
    line.fall_silent(3)
    line.fall_silent(1)
    line.fronts_m[1] = 1050
    assert line.authorities_m(2400)[2] == behind(980)


@pytest.mark.parametrize("front_m", [900, 1400])
def test_a_point_ahead_that_loses_its_proof_does_not_put_a_silent_train_ahead(front_m):
    line = Line({1: front_m, 2: front_m - 200})
    line.fall_silent(2)
    for in_force in (True, False):
        line.order(Fail(Failure.POINT_UNDETECTED, 1, in_force))
        assert line.authorities_m(3600)[1] == 1480


@pytest.mark.parametrize(("front_m", "end_m"), [(200, 500 - 20), (700, 700)])
def test_a_restarted_zc_authorizes_nothing_into_a_section_that_no_report_accounts_for(
    front_m, end_m
):
    line = Line({1: 900, 2: front_m})
    line.fall_silent(1)
    line.restart("zc")
    assert line.authorities_m(49_200) == {}  # The silent one may be coming, on an old authority.
    assert line.authorities_m(1800)[2] == end_m


def test_a_restarted_zc_hears_every_train_before_it_answers_one():
    line = Line({1: 900, 2: 700})
    line.restart("zc")
    line.silent.add(1)
    assert line.authorities_m(1800) == {}
    line.silent.clear()
    assert line.authorities_m(600)[2] == behind(900)


def test_a_train_that_enters_in_a_section_may_be_anywhere_in_it():
    line = Line({1: 700})
    line.fronts_m[2] = 950
    assert line.fall_silent(2)[1] == 700
