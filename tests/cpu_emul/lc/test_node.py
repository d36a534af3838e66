import pytest

from atp_runtime.data.identity import SAFE_APPLICATION_VERSION
from cpu_emul.lc.commands import OmitTsrs, WithdrawAuthorization
from cpu_emul.lc.sample import RestrictedStretch
from cpu_emul.store import SpoilStore
from cpu_emul.world.commands import (
    LiftTsrs,
    Restriction,
    SetTsr,
)
from net.messages.ground import LcReport, Tsr, VersionReport
from net.records import replace
from tests.ground import Ground
from tests.maps import TRAIN_ID


def answer(ground, **fields):
    report = VersionReport(TRAIN_ID, 1, SAFE_APPLICATION_VERSION, ((1, 1), (2, 1)), ground.hour())
    return ground.ask("lc", replace(report, **fields), LcReport)


@pytest.mark.parametrize(
    ("fields", "authorized"),
    [
        ({}, (1, 2)),
        ({"settings_version": 2}, ()),
        ({"safe_application_version": 0}, ()),
        ({"zc_versions": ((1, 2), (2, 1))}, (2,)),
        ({"zc_versions": ((1, 1),)}, (1,)),
    ],
)
def test_only_the_versions_of_the_site_are_authorized(fields, authorized):
    assert answer(Ground(), **fields).authorized_zcs == authorized


def test_an_authorization_is_withdrawn_and_given_back():
    ground = Ground()
    ground.obey("lc", WithdrawAuthorization(2, True))
    assert answer(ground).authorized_zcs == (1,)
    ground.obey("lc", WithdrawAuthorization(2, False))
    assert answer(ground).authorized_zcs == (1, 2)


def test_ground_time_survives_a_restart():
    ground = Ground()
    ground.run(31_800)
    ground.restart("lc")
    assert answer(ground).ground_time == 100


def test_a_tsr_covers_every_track_and_is_rounded_outward():
    ground = Ground()
    restriction = Restriction(1_400_400, 1_600_100, 40)
    ground.order(SetTsr(restriction, True))
    assert answer(ground).tsrs == (
        Tsr(40, (3,), 800, 1000),
        Tsr(40, (4,), 0, 201),
        Tsr(40, (5,), 0, 201),
    )
    ground.order(SetTsr(restriction, False))
    assert answer(ground).tsrs == ()


def test_two_tsrs_in_a_block_merge_and_part_again():
    ground = Ground()
    ground.order(SetTsr(Restriction(100_000, 150_000, 40), True))
    ground.order(SetTsr(Restriction(300_000, 350_000, 20), True))
    assert answer(ground).tsrs == (Tsr(20, (1,), 200, 700),)
    ground.order(LiftTsrs(150_000, 310_000))
    assert answer(ground).tsrs == (Tsr(40, (1,), 200, 300),)


def test_a_tsr_counts_as_sent_only_once_an_answer_has_carried_it():
    ground = Ground()
    ground.order(SetTsr(Restriction(100_000, 150_000, 40), True))
    ground.obey("lc", OmitTsrs(True))
    assert answer(ground).tsrs is None
    assert ground.shown["lc"].tsrs == (RestrictedStretch(1, 100, 150, 40, False),)
    ground.obey("lc", OmitTsrs(False))
    answer(ground)
    assert ground.shown["lc"].tsrs == (RestrictedStretch(1, 100, 150, 40, True),)


def test_nobody_is_answered_once_the_desk_has_been_silent_for_2_s():
    ground = Ground()
    ground.cut.add(("train", "lc"))
    ground.run(900)
    assert answer(ground).tsrs == ()
    ground.run(500)
    assert answer(ground) is None


@pytest.mark.parametrize("wiped", [True, False])
def test_without_its_book_it_answers_nobody_until_the_operator_has_entered_it_again(wiped):
    ground = Ground()
    ground.order(SetTsr(Restriction(100_000, 150_000, 40), True))
    ground.run(1000)
    ground.cut.add(("lc", "train"))
    ground.obey("lc", SpoilStore(wiped))
    assert answer(ground) is None
    ground.cut.clear()
    ground.run(700)
    assert answer(ground).tsrs == (Tsr(40, (1,), 200, 300),)
