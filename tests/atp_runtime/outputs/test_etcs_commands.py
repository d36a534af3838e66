import pytest

from net.messages.rbc import EtcsReport, RbcReply, ReplyKind
from net.ports import Out
from net.vocabulary import Direction, Location
from tests.atp_runtime.outputs.rig import Rig


@pytest.mark.rule("EtcsBrakeCommands")
@pytest.mark.parametrize(("cut_off", "traction"), [(False, Out.FWD), (True, 0)])
def test_a_traction_cut_off_opens_the_traction_wire_alone(cut_off, traction):
    ports = Rig().step(traction_authorized_end_1=True, traction_cut_off=cut_off).viom_outs[0].ports
    assert ports & (Out.FWD | Out.EBRD | Out.ZVRD) == traction | Out.EBRD | Out.ZVRD


@pytest.mark.rule("EtcsUnconditionalEmergencyStop")
def test_replies_go_with_each_location_report_and_only_if_there_are_any():
    rig = Rig().place(Location(1, 100_000, Direction.UP))
    assert rig.cycles_sending(EtcsReport, 12) == []
    rig.set(rbc_replies=(RbcReply(ReplyKind.STOP_ACKNOWLEDGED, 0),))
    assert len(rig.cycles_sending(EtcsReport, 12)) == 2
