"""The executive's part of the 2 ms interrupt: counters, Trace and Dt, and the safe timer."""

from dataclasses import dataclass
from typing import Final

from net.messages.board import SAFE_TIMER_MODULUS, SAFE_TIMER_PULSES_PER_INTERRUPT
from net.signatures import BI, SEEDS, inverse_pd_operation, pd_operation, pd_operations_dt
from net.vocabulary import INTERRUPTS_PER_CYCLE, Cpu

MIN_TIMER_IMPULSE_NB: Final = SAFE_TIMER_PULSES_PER_INTERRUPT - 1
MAX_TIMER_IMPULSE_NB: Final = SAFE_TIMER_PULSES_PER_INTERRUPT + 1
"""Counting pulses in a window is exact only to one pulse."""


@dataclass(slots=True, init=False)
class InterruptTask:
    immediate_counter: int
    locked_immediate_counter: int
    immediate_nb: int
    cycle_bias_nb: int
    cycle_synchronized: bool
    trace: int
    dt: int
    safe_timer_failed: bool
    vle_impulse_nb: int
    """The latest of `vle_impulse_nbs`, which holds one for each ImmediateNb."""
    vle_impulse_nbs: list[int]
    _trace_return: int
    """The operand that takes TRACE_N back to TRACE_0."""
    _previous_vital_time: int

    def __init__(self, cpu: Cpu, impulse_nb: int, vital_time: int) -> None:
        """The first interrupt after power-up."""
        seeds = SEEDS[cpu]
        self.immediate_counter = 1
        self.locked_immediate_counter = 0
        self.immediate_nb = 0
        self.cycle_bias_nb = 0
        self.cycle_synchronized = False
        self.dt = seeds.dt_init
        self.trace = seeds.trace_0 ^ self.dt
        self.safe_timer_failed = False
        self.vle_impulse_nb = impulse_nb
        self.vle_impulse_nbs = [impulse_nb] * INTERRUPTS_PER_CYCLE
        self._trace_return = inverse_pd_operation(seeds.trace_0, seeds.trace_n)
        self._previous_vital_time = vital_time

    def on_interrupts(self, impulse_nbs: tuple[int, ...], vital_time: int) -> int:
        """Rules: ImmediateCounter, VLEimpulseNb, SafeTimerFailed, ImmediateNb.

        Each interrupt is counted and keeps the safe clock's reading; one whose distance from the
        last is out of range fails the safe timer until the next boot. Within a cycle, each takes
        the next number and signs Trace with that number's constant.
        It stops once a cycle is complete or out of step, and gives how many it has handled.
        """
        counted_before = self.immediate_counter
        constants: list[int] = []
        for impulse_nb in impulse_nbs:
            self.immediate_counter += 1
            impulses = (impulse_nb - self.vle_impulse_nb) % SAFE_TIMER_MODULUS
            if not MIN_TIMER_IMPULSE_NB <= impulses <= MAX_TIMER_IMPULSE_NB:
                self.safe_timer_failed = True
            self.vle_impulse_nb = impulse_nb

            number = self.immediate_nb
            if number != 0 or self._starts_cycle(vital_time):
                number = self.immediate_nb = (number + 1) % INTERRUPTS_PER_CYCLE
                constants.append(BI[number])
                if number == 0:
                    self._sign(constants)
                    self._date_signature()
            self._previous_vital_time = vital_time
            self.vle_impulse_nbs[number] = impulse_nb
            if not self.cycle_synchronized or (number == 0 and self.cycle_is_complete):
                break
        self._sign(constants)
        return self.immediate_counter - counted_before

    def _starts_cycle(self, vital_time: int) -> bool:
        """Rule: CycleSynchronized.

        A cycle starts when the deferred task has finished the last; it may be one interrupt late.
        """
        if vital_time == self._previous_vital_time:
            self.cycle_bias_nb += 1
            if self.cycle_bias_nb > 1:
                self.cycle_synchronized = False
            return False
        self.cycle_bias_nb = 0
        self.cycle_synchronized = True
        self.locked_immediate_counter = self.immediate_counter
        return True

    def _sign(self, constants: list[int]) -> None:
        """Uses them up."""
        self.trace = pd_operations_dt(self.trace, constants, self.dt)
        constants.clear()

    def _date_signature(self) -> None:
        """Rule: TraceAndDt. Each interrupt of the cycle has signed Trace, and the last one dates
        the signature for the next cycle.
        """
        self.trace = pd_operation(self.trace, self._trace_return)
        self.dt = pd_operation(self.dt, 0)

    @property
    def cycle_is_complete(self) -> bool:
        """Whether the interrupt just handled was the last of a cycle."""
        return self.immediate_counter - self.locked_immediate_counter == INTERRUPTS_PER_CYCLE - 1
