import pytest

from net.addresses import Equipment
from net.messages.rbc import OrderKind, RbcMessage, RbcOrder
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
        (1, 1, (REVOCATION._replace(id=16),), "content"),
    ],
)
def test_a_stop_stands_until_a_sound_and_newer_message(zc, age_cycles, orders, refusal):
    rig = Rig()
    rig.hear(Equipment.ZC, RbcMessage(rig.echo(2), 10, (STOP,)))
    rig.hear(Equipment.ZC, RbcMessage(rig.echo(age_cycles), 11, orders), zc)
    assert (rig.run(100).rbc_orders, rig.refusals) == ((STOP,), {refusal: 1})
    revoked = rig.hear(Equipment.ZC, RbcMessage(rig.echo(2), 40, (REVOCATION,)))
    assert revoked.rbc_orders == (REVOCATION,)
