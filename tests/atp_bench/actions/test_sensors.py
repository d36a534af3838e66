import pytest

from atp_bench.actions.action import Order
from atp_bench.actions.grammar import parse_action
from atp_bench.actions.sensors import FORMS
from atp_runtime.data.vital_data import write_vital_data
from cpu_emul.vpb import commands
from cpu_emul.vpb.commands import BeaconFault, SensorFault
from cpu_emul.vpb.node import VpbNode
from net.records import replace
from net.vocabulary import Cpu
from tests.ground import SITE
from tests.maps import vital_data
from tests.odometry_rig import with_odometry


def parse(text, radar=False):
    image = write_vital_data(vital_data(settings=with_odometry(radar_applied=radar)))
    return parse_action(text, FORMS, replace(SITE, vital_data=image)).effect


@pytest.mark.parametrize(
    ("text", "command", "lasts"),
    [
        ("stick end2 sensor 3", commands.FailSensor(3, SensorFault.STUCK), True),
        ("fail end2 sensor 1 for 2s", commands.FailSensor(1, SensorFault.DEAD), True),
        ("fail end2 sensor test", commands.IgnoreSensorTest(True), True),
        ("miscount end2 down 1", commands.Miscount(-1), False),
        ("miscount end2 up 2", commands.Miscount(2), False),
        ("miss end2 next beacon", commands.FailNextBeacon(BeaconFault.MISSED), False),
        ("garble end2 beacons", commands.FailBeacons(BeaconFault.CORRUPT), True),
        ("backdate end2 beacons", commands.FailBeacons(BeaconFault.STALE), True),
        ("unplug end2 next beacon", commands.FailNextBeacon(BeaconFault.DEFAULT), False),
        ("misplace end2 next beacon by 30 m", commands.MisplaceNextBeacon(30.0), False),
        ("fail end2 radar", commands.LoseRadar(True), True),
        ("skew end2.cpu2 top-loc by 4ms", commands.SkewTopLoc(Cpu.CPU_2, 2), True),
        ("drift end2.cpu1 safe timer by -20%", commands.DriftSafeTimer(Cpu.CPU_1, -0.2), True),
        ("fail end2 vpb initialization", commands.FailInitialization(True), True),
        ("split end2 initial registers", commands.SplitInitialRegisters(True), True),
    ],
)
def test_each_fault_orders_the_vpb_of_its_end(text, command, lasts):
    effect = parse(text, radar=True)
    assert effect.orders == (Order("end2.vpb", command),)
    assert type(effect.orders[0].command) is type(command)
    assert type(command) in VpbNode.COMMANDS
    assert [type(order.command) for order in effect.undo] == [type(command)] * lasts


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("stick end1 sensor 4", "no sensor 4"),
        ("miscount end1 up 0", "1 to 1000 cogs"),
        ("misplace end1 next beacon by -3 m", "above 0"),
        ("fail end1 radar", "no radar"),
        ("skew end1.cpu1 top-loc by 3ms", "whole interrupts"),
        ("drift end1.cpu1 safe timer by 150%", "between -100 % and 100 %"),
    ],
)
def test_an_impossible_fault_is_refused_with_its_cause(text, cause):
    with pytest.raises(ValueError, match=cause):
        parse(text)
