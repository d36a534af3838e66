import pytest

from cpu_emul.cpu.commands import FlipData, FlipVariable
from net.addresses import Equipment, address, cpu_address
from net.frames import decode_half, encode
from net.messages.board import REGISTERS_LAYOUT, InterruptBurst
from net.messages.dpram import CycleInputs, CycleOutputs, LockedOdometer, VpbSeen
from net.messages.onboard import ViomOrder
from net.records import values_of
from net.signatures import Predictor
from net.vocabulary import Cpu, End
from tests.atp_runtime.executive.rig import CPU_1, CPU_2, CPUS, VPB, Rig

RUNNING = ["RUNNING", "RUNNING"]


def viom_outs(rig, cpu):
    """Each cycle gives four equal ones: for two VIOMs, from two CPUs."""
    return [decode_half(cpu, values_of(order)[cpu - 1]).message for order in rig.sent(ViomOrder)][
        ::4
    ]


@pytest.mark.rule("VitalTime", "DeferredTask", "TraceAndDt")
@pytest.mark.parametrize("burst", [1, 10, 50])
@pytest.mark.parametrize("cpu", Cpu)
def test_each_cycle_sends_the_next_vital_time_with_its_trace_and_dt(cpu, burst):
    outs = viom_outs(Rig(burst_interrupts=burst).run(1500), cpu)
    assert [out.vital_time for out in outs] == list(range(1, len(outs) + 1))
    assert len(outs) >= 12
    assert all(Predictor(cpu).matches(out.vital_time, out.trace, out.dt) for out in outs)


@pytest.mark.rule("DeferredTask", "CycleSynchronized")
@pytest.mark.parametrize("burst", [1, 50])
@pytest.mark.parametrize(("late_ms", "led"), [(3, "RUNNING"), (5, "ERR_SYNCH")])
def test_in_virtual_time_the_twin_may_be_one_interrupt_late(burst, late_ms, led):
    rig = Rig(burst_interrupts=burst).run(1000)
    rig.delays_ms[CPU_2] = late_ms
    assert rig.run(500).leds == [led, led]


@pytest.mark.rule("DeferredTask")
@pytest.mark.parametrize(("stall_ms", "led"), [(200, "RUNNING"), (400, "ERR_SYNCH")])
def test_the_allowance_rides_out_a_short_stall_of_the_twin(stall_ms, led):
    rig = Rig(allowance_ms=200).run(1050)
    rig.silent.add(CPU_2)
    rig.run(stall_ms).silent.clear()
    assert rig.run(1000).shown(CPU_1).led == led


@pytest.mark.rule("DeferredTask")
def test_a_cpu_sends_nothing_without_its_twin():
    rig = Rig().run(1000)
    rig.silent.add(CPU_2)
    rig.to_ccnv.clear()
    assert rig.run(1000).shown(CPU_1).led == "ERR_SYNCH"
    assert rig.to_ccnv == []


@pytest.mark.rule("DeferredTask", "VitalTime")
def test_cpus_at_different_vital_times_do_not_compute():
    rig = Rig().run(1000)
    rig.nodes[CPU_2].obey(1000, FlipVariable("vital_time", 6))
    rig.to_ccnv.clear()
    assert rig.run(300).leds == ["ERR_SYNCH", "ERR_SYNCH"]
    assert rig.to_ccnv == []


@pytest.mark.parametrize("stalled", [{VPB}, set(CPUS)])
def test_a_backlog_of_interrupts_is_never_passed_off_as_the_present(stalled):
    rig = Rig().run(1000)
    rig.silent |= stalled
    rig.to_ccnv.clear()
    rig.run(2000).silent.clear()
    assert rig.run(500).leds == ["ERR_WATCHDOG", "ERR_WATCHDOG"]
    assert rig.to_ccnv == []


@pytest.mark.parametrize(("late_ms", "led"), [(3, "RUNNING"), (4, "ERR_WATCHDOG")])
def test_a_burst_may_be_late_by_less_than_two_interrupts(late_ms, led):
    rig = Rig().run(1000)
    rig.delays_ms[VPB] = late_ms
    assert rig.run(500).leds == [led, led]


@pytest.mark.rule("ATPtime")
def test_a_rebooted_core_counts_no_loop_hour_twice():
    rig = Rig().run(2050)
    rig.restart(CPU_2)
    outs = viom_outs(rig.run(1000), Cpu.CPU_1)
    hours = [out.loop_hour for out in outs]
    assert [out.vital_time for out in outs].count(1) == 2
    assert hours == sorted(set(hours))
    assert hours[-1] == 30  # The train was powered up 3 s ago.


@pytest.mark.rule("ATPsetting", "TrackMap")
@pytest.mark.parametrize(("block", "named"), [(None, "ATPsetting"), (3, "block 3")])
def test_vital_data_that_change_in_memory_stop_the_core(block, named):
    rig = Rig().run(1000)
    rig.nodes[CPU_1].obey(1000, FlipData(block, bit=4))
    assert rig.run(700).leds == ["ERR_DATA_VES", "ERR_SYNCH"]
    assert named in rig.shown(CPU_1).diagnosis


OWN, TWIN = (cpu_address(End.END_1, cpu) for cpu in Cpu)
OWN_VPB = address(Equipment.VPB, 1)
ONE_INTERRUPT = bytes(REGISTERS_LAYOUT.size)


@pytest.mark.parametrize(
    "frame",
    [
        b"noise",
        encode(TWIN, OWN, CycleInputs(1, b"", LockedOdometer())),
        encode(TWIN, OWN, CycleOutputs(1, (b"", b""), ())),
        encode(TWIN, OWN, VpbSeen(0, REGISTERS_LAYOUT.unpack(ONE_INTERRUPT))),
        encode(TWIN, TWIN, CycleOutputs(99, (b"", b""), ())),
        encode(cpu_address(End.END_2, Cpu.CPU_2), OWN, CycleOutputs(99, (b"", b""), ())),
        encode(OWN_VPB, OWN, InterruptBurst(0, 5, ONE_INTERRUPT, (), None)),
        encode(OWN_VPB, OWN, InterruptBurst(0, 9999, ONE_INTERRUPT + b"?", (), None)),
        encode(address(Equipment.VPB, 2), OWN, InterruptBurst(0, 9999, ONE_INTERRUPT, (), None)),
    ],
)
def test_an_old_foreign_or_malformed_frame_of_the_board_is_counted_and_does_no_harm(frame):
    rig = Rig().run(1000)
    rig.post(CPU_1, frame)
    assert rig.run(500).leds == RUNNING
    assert rig.shown(CPU_1).rejected_frames == 1
    assert not viom_outs(rig, Cpu.CPU_1)[-1].safe_timer_failed


@pytest.mark.rule("DeferredTask", "CycleSynchronized")
def test_a_cycle_that_is_not_synchronized_is_not_computed():
    rig = Rig(burst_interrupts=10).run(1050)
    rig.nodes[CPU_1].obey(1050, FlipVariable("cycle_synchronized", 0))
    rig.to_ccnv.clear()
    assert rig.run(300).leds == ["ERR_SYNCH", "ERR_SYNCH"]
    assert rig.to_ccnv == []


@pytest.mark.rule("DeferredTask")
def test_the_deferred_task_does_nothing_between_cycles():
    cycling, outbox = Rig().run(550).nodes[CPU_1]._executive.cycling, []
    assert cycling.deferred.advance(cycling.interrupts, outbox) is None
    assert outbox == []


def test_a_burst_that_is_refused_does_not_feed_the_watchdog():
    rig = Rig().run(1000)
    rig.silent.add(VPB)
    rig.post(CPU_1, encode(OWN_VPB, OWN, InterruptBurst(0, 5, ONE_INTERRUPT, (), None)), 90)
    assert rig.run(110).shown(CPU_1).led == "ERR_WATCHDOG"
