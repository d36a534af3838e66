import pytest

from atp_runtime.executive.interrupt_task import InterruptTask
from net.signatures import Predictor
from net.vocabulary import Cpu


class Timer:
    """Drives an interrupt task, with a safe timer that is about to wrap."""

    def __init__(self, cpu=Cpu.CPU_1):
        self.count = 65_500
        self.task = InterruptTask(cpu, self.count, vital_time=0)

    def tick(self, vital_time, times=1, pulses=25):
        for _ in range(times):
            self.count = (self.count + pulses) % 65_536
            self.task.on_interrupts((self.count,), vital_time)
        return self.task


@pytest.mark.rule("ImmediateNb", "ImmediateCounter")
def test_a_cycle_numbers_its_interrupts_from_1_to_49_and_then_0():
    timer = Timer()
    assert (timer.task.immediate_nb, timer.task.immediate_counter) == (0, 1)
    seen = [(timer.tick(1).immediate_nb, timer.task.cycle_is_complete) for _ in range(50)]
    assert seen == [*((number, False) for number in range(1, 50)), (0, True)]
    assert (timer.task.immediate_counter, timer.task.locked_immediate_counter) == (51, 2)


@pytest.mark.rule("VLEimpulseNb")
def test_each_interrupt_keeps_its_reading_of_the_safe_clock():
    readings = Timer().tick(1, times=50).vle_impulse_nbs
    assert (readings[1], readings[2], readings[0]) == (65_525, 14, 1214)


@pytest.mark.rule("CycleSynchronized")
@pytest.mark.parametrize(("late", "synchronized"), [(0, True), (1, True), (2, False)])
def test_the_deferred_task_may_be_one_interrupt_late_but_not_two(late, synchronized):
    task = Timer().tick(1, times=50 + late)
    assert (task.cycle_bias_nb, task.immediate_nb) == (late, 0)
    assert task.cycle_synchronized is synchronized


@pytest.mark.rule("TraceAndDt", "CycleSynchronized")
@pytest.mark.parametrize("cpu", Cpu)
@pytest.mark.parametrize("late", [0, 1])
def test_whole_cycles_give_the_signatures_that_the_viom_predicts(cpu, late):
    timer, viom = Timer(cpu), Predictor(cpu)
    for cycle in range(1, 100):
        task = timer.tick(cycle, times=50 + late)
        assert viom.matches(cycle, task.trace, task.dt)
        assert task.cycle_bias_nb == late


@pytest.mark.rule("TraceAndDt")
@pytest.mark.parametrize("jump", [-1, 1])
@pytest.mark.parametrize("at", [2, 25, 48])
def test_a_skipped_or_repeated_interrupt_spoils_trace_for_good(at, jump):
    timer = Timer()
    timer.tick(1, times=at).immediate_nb += jump
    task = timer.tick(1, times=50 - at - jump)
    assert task.immediate_nb == 0
    for cycle in range(1, 20):
        assert not Predictor(Cpu.CPU_1).matches(cycle, task.trace, task.dt)
        timer.tick(cycle + 1, times=50)


@pytest.mark.rule("SafeTimerFailed")
@pytest.mark.parametrize(("pulses", "failed"), [(23, True), (24, False), (26, False), (27, True)])
def test_one_interval_out_of_range_fails_the_safe_timer_for_good(pulses, failed):
    timer = Timer()
    assert not timer.tick(1, times=10).safe_timer_failed
    assert timer.tick(1, pulses=pulses).safe_timer_failed is failed
    assert timer.tick(1, times=10).safe_timer_failed is failed
