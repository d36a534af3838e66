import pytest

from atp_runtime.inputs.result import RbcTerms
from net.addresses import Equipment
from net.messages.rbc import BlockPart, OrderKind, Overlap, RbcMessage, RbcOrder
from net.records import replace
from tests.atp_runtime.inputs.rig import Rig

STOP = RbcOrder(OrderKind.UNCONDITIONAL_STOP, 0)
REVOCATION = RbcOrder(OrderKind.REVOCATION, 0)


@pytest.mark.rule("EtcsUnconditionalEmergencyStop")
@pytest.mark.parametrize(
    ("zc", "age_cycles", "orders", "refusal"),
    [
        (2, 1, (REVOCATION,), "source"),
        (1, 50, (REVOCATION,), "age"),
        (1, 20, (REVOCATION,), "sequence"),
        (1, 1, (REVOCATION, STOP), "content"),
        (1, 1, (replace(REVOCATION, id=16),), "content"),
    ],
)
def test_a_stop_stands_until_a_sound_and_newer_message(zc, age_cycles, orders, refusal):
    rig = Rig()
    rig.hear(Equipment.ZC, RbcMessage(rig.echo(2), 10, (STOP,)))
    rig.hear(Equipment.ZC, RbcMessage(rig.echo(age_cycles), 11, orders), zc)
    assert (rig.run(100).rbc_orders, rig.refusals) == ((STOP,), {refusal: 1})
    revoked = rig.hear(Equipment.ZC, RbcMessage(rig.echo(2), 40, (REVOCATION,)))
    assert revoked.rbc_orders == (REVOCATION,)


@pytest.mark.rule("EtcsModes")
def test_the_terms_and_their_timer_age_from_the_question():
    rig = Rig()
    assert rig.inputs.rbc_terms is None
    message = RbcMessage(rig.echo(2), 10, (), timer_cycles=30)
    assert rig.hear(Equipment.ZC, message).rbc_terms.timer_cycles == 28
    assert rig.run(47).rbc_terms.timer_cycles == 0
    assert rig.step().rbc_terms is None


@pytest.mark.parametrize(
    "terms",
    [
        {"on_sight": (BlockPart(99, 0, 1),)},
        {"on_sight": (BlockPart(1, 5, 5),)},
        {"on_sight": (BlockPart(1, 0, 500_001),)},
        {"overlap": Overlap(1, 0, -1)},
        {"overlap": Overlap(1, 0, 32_767_001)},
    ],
)
def test_terms_that_fit_no_track_are_refused(terms):
    rig = Rig()
    assert rig.hear(Equipment.ZC, RbcMessage(rig.echo(2), 10, (), **terms)).rbc_terms is None
    assert rig.refusals == {"content": 1}


@pytest.mark.parametrize("length_mm", [0, 32_767_000])
def test_terms_may_reach_to_the_bounds_of_the_track(length_mm):
    rig, terms = Rig(), RbcTerms((BlockPart(1, 0, 500_000),), Overlap(1, 0, length_mm), None)
    message = RbcMessage(rig.echo(2), 10, (), on_sight=terms.on_sight, overlap=terms.overlap)
    assert rig.hear(Equipment.ZC, message).rbc_terms == terms
