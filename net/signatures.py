"""Trace and Dt: a CPU's proof to the VIOM that it ran every interrupt of every cycle, in order.

The PD operation is one shift of a CRC register: linear and invertible. Trace is always a static
signature XOR Dt. Each interrupt folds its own constant into the static part, which reaches TRACE_N
only by the right sequence; the end of the cycle takes it back to TRACE_0 and moves Dt on. So after
n cycles Dt is DT_INIT shifted n times, and Trace is TRACE_0 XOR Dt.
"""

from functools import reduce
from typing import Final

from net.records import Record
from net.vocabulary import INTERRUPTS_PER_CYCLE, Cpu

_POLYNOMIAL: Final = 0x1_04C1_1DB7
"""Primitive, so Dt repeats only after 2**32 - 1 cycles."""
_BITS: Final = 32

BI: Final = tuple(0x9E37_79B1 * (index + 1) % (1 << _BITS) for index in range(INTERRUPTS_PER_CYCLE))
"""One constant for each interrupt of the cycle; any distinct values would do."""


def pd_operation(signature: int, operand: int) -> int:
    shifted = (signature ^ operand) << 1
    return shifted ^ _POLYNOMIAL if shifted >> _BITS else shifted


def pd_operations_dt(trace: int, operands: list[int], dt: int) -> int:
    """The PD operation with each operand on the static part of `trace`. Its date stays as it is."""
    static = trace ^ dt
    for operand in operands:
        static = (static ^ operand) << 1
        if static >> _BITS:
            static ^= _POLYNOMIAL
    return static ^ dt


def inverse_pd_operation(result: int, signature: int) -> int:
    """The operand that takes `signature` to `result`."""
    return ((result ^ _POLYNOMIAL if result & 1 else result) >> 1) ^ signature


class Seeds(Record):
    trace_0: int
    trace_n: int
    dt_init: int


def _seeds(trace_0: int, dt_init: int) -> Seeds:
    # ImmediateNb runs from 1, and the last interrupt of a cycle has index 0.
    return Seeds(trace_0, reduce(pd_operation, BI[1:] + BI[:1], trace_0), dt_init)


SEEDS: Final = {
    Cpu.CPU_1: _seeds(trace_0=0x5A17_C3E9, dt_init=0x1F83_D9AB),
    Cpu.CPU_2: _seeds(trace_0=0xB42D_7086, dt_init=0x6C0E_4A55),
}


class Predictor:
    """What one CPU's Trace and Dt must be after a given number of cycles."""

    def __init__(self, cpu: Cpu) -> None:
        self._seeds = SEEDS[cpu]
        self._cycles = 0
        self._dt = self._seeds.dt_init

    def matches(self, cycles: int, trace: int, dt: int) -> bool:
        if cycles < 0:
            return False
        if cycles == self._cycles + 1:
            self._dt = pd_operation(self._dt, 0)
        elif cycles != self._cycles:
            self._dt = _shifted(self._seeds.dt_init, cycles)
        self._cycles = cycles
        return dt == self._dt and trace == self._seeds.trace_0 ^ dt


def _shifted(signature: int, times: int) -> int:
    """`times` PD operations with operand 0, by square and multiply: a shift multiplies by x."""
    power = 0b10
    for bit in range(times.bit_length()):
        if times >> bit & 1:
            signature = _product(signature, power)
        power = _product(power, power)
    return signature


def _product(left: int, right: int) -> int:
    product = 0
    for bit in reversed(range(_BITS)):
        product = pd_operation(product, 0) ^ (left if right >> bit & 1 else 0)
    return product
