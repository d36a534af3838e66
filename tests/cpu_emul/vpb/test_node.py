import math

import pytest

from cpu_emul.vpb import commands
from cpu_emul.vpb.sample import VpbSample
from net.addresses import Equipment, address, cpu_address
from net.beacon_telegram import BeaconTelegram, read_telegram
from net.frames import decode, encode
from net.messages.board import UNDER_TEST, VpbCommand, VpbInit, VpbPoweredUp, VpbReady
from net.messages.dpram import CycleOutputs
from net.messages.physical import BeaconPass, WheelMotion
from net.odometer_disc import CODE_AT_COG
from net.records import replace, values_of
from net.vocabulary import Cpu, End
from tests.odometry_rig import registers_of, to_vpb, vpb_node


def motion(time_ms, span_ms=100, beacons=()):
    """A cog every 2 ms, and half a cog into it at each interrupt."""
    turns = [(ms / 2 + 0.5) / 100 for ms in (time_ms - span_ms, time_ms)]
    return WheelMotion(time_ms, span_ms, *turns, 12.75, beacons)


def answers(node, *messages, end=End.END_1):
    outgoing = node.step(0, [to_vpb(message, end) for message in messages])
    return [decode(each.frame).message for each in outgoing]


@pytest.fixture
def running():
    node = vpb_node()
    answers(node, VpbInit(1), motion(100))
    return node


def test_no_interrupt_is_shipped_until_an_initialization_is_answered_at_the_end_of_a_cycle():
    node = vpb_node(boot_ms=40)
    assert answers(node, motion(100)) == [VpbPoweredUp(40)] * 2
    assert answers(node, VpbInit(3), motion(150, 50)) == []
    outgoing = node.step(200, [to_vpb(motion(200, 50))])
    assert [each.receiver for each in outgoing] == ["end1.cpu1", "end1.cpu2"]
    first, second = (decode(each.frame) for each in outgoing)
    assert second.destination == cpu_address(End.END_1, Cpu.CPU_2)
    assert first.message == second.message
    assert values_of(first.message)[:4] == (40, 3, True, 100)
    assert values_of(first.message.registers)[:3] == (2500, 100, CODE_AT_COG[0])
    assert answers(node, motion(250, 50))[0].first_interrupt == 101
    assert node.samples == [VpbSample(100, 50, 0), VpbSample(200, 100, 0)]


def test_a_new_initialization_starts_again(running):
    assert answers(running, VpbInit(2), motion(150, 50)) == []
    assert [type(each) for each in answers(running, motion(200, 50))] == [VpbReady] * 2


@pytest.mark.parametrize("span_ms", [2, 20, 100])
def test_the_registers_do_not_depend_on_the_size_of_a_burst(running, span_ms):
    pattern = bytes(number % 8 for number in range(50))
    passed = BeaconPass(141.2, 9, None)
    motions = [
        motion(time_ms, span_ms, (passed,) if time_ms - span_ms < 141.2 <= time_ms else ())
        for time_ms in range(100 + span_ms, 201, span_ms)
    ]
    bursts = answers(running, VpbCommand(77, pattern), *motions)[::2]
    registers = [each for burst in bursts for each in registers_of(burst)]
    assert [each.safe_timer for each in registers] == list(range(1275, 2501, 25))
    assert [each.cog_counter for each in registers] == list(range(51, 101))
    assert [each.drive for each in registers] == [drive | UNDER_TEST for drive in pattern]
    assert not any(each.sensors & ~each.drive for each in registers)
    assert [each.top_loc_cog_counter for each in registers if each.top_loc] == [71]
    (telegram,) = (telegram for burst in bursts for telegram in burst.telegrams)
    assert telegram.interrupt == 71
    assert read_telegram(telegram.content) == BeaconTelegram(9, 0, False, 77, False)


def test_the_counter_at_end_2_falls_toward_end_1():
    ready, _ = answers(vpb_node(End.END_2), VpbInit(1), motion(100), end=End.END_2)
    assert ready.registers.cog_counter == 65_536 - 50


def test_a_lost_motion_makes_the_interrupts_jump(running):
    assert answers(running, motion(300))[0].first_interrupt == 101


@pytest.mark.parametrize(
    "frame",
    [
        to_vpb(motion(100)),
        to_vpb(motion(150, 0)),
        to_vpb(motion(151, 3)),
        to_vpb(motion(250, 100)),
        to_vpb(replace(motion(200), end_turns=math.nan)),
        to_vpb(replace(motion(200), end_turns=1e308)),
        to_vpb(replace(motion(200), beacons=(BeaconPass(150.0, 2**32, None),))),
        to_vpb(replace(motion(200), beacons=(BeaconPass(150.0, 1, -1),))),
        to_vpb(VpbCommand(1, b"\x07")),
        to_vpb(VpbCommand(-1, b"")),
        encode(cpu_address(End.END_1, Cpu.CPU_2), address(Equipment.VPB, 1), VpbInit(2)),
    ],
)
def test_a_repeated_or_senseless_frame_is_counted_and_changes_nothing(running, frame):
    assert running.step(0, [frame]) == []
    assert answers(running, motion(200))[0].first_interrupt == 51
    assert running.samples[-1].rejected_frames == 1


def test_a_drift_reaches_one_cpu_and_heals_without_a_jump(running):
    running.obey(0, commands.DriftSafeTimer(Cpu.CPU_2, 0.2))
    sound, drifting = (registers_of(burst) for burst in answers(running, motion(200)))
    assert (sound[-1].safe_timer, drifting[-1].safe_timer) == (2500, 1250 + 50 * 30)
    running.obey(0, commands.DriftSafeTimer(Cpu.CPU_2))
    assert registers_of(answers(running, motion(300))[1])[0].safe_timer == 2775


def test_a_failed_initialization_ships_no_interrupt():
    node = vpb_node()
    node.obey(0, commands.FailInitialization(True))
    assert [each.succeeded for each in answers(node, VpbInit(1), motion(100))] == [False] * 2
    assert answers(node, motion(200)) == [VpbPoweredUp(0)] * 2


def test_split_initial_registers_differ_between_the_cpus():
    node = vpb_node()
    node.obey(0, commands.SplitInitialRegisters(True))
    first, second = answers(node, VpbInit(1), motion(100))
    assert first.registers.cog_counter != second.registers.cog_counter


def test_a_message_of_another_kind_is_counted(running):
    assert running.step(0, [to_vpb(CycleOutputs(0, (b"", b""), ()))]) == []
    answers(running, motion(200))
    assert running.samples[-1].rejected_frames == 1


def test_a_command_for_other_equipment_is_refused(running):
    with pytest.raises(TypeError):
        running.obey(0, VpbInit(1))
