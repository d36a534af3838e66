"""Joins a CPU's outputs with its twin's TOC_* values. It votes nothing: the receiver judges."""

from typing import Final

from atp_runtime.outputs.result import Outputs
from net.addresses import Equipment, address
from net.frames import encode, encode_half, header_bytes, merge_halves
from net.messages.dpram import CycleOutputs
from net.messages.onboard import ViomOrder
from net.vocabulary import Cpu, End

_VIOM_1: Final = address(Equipment.VIOM, End.END_1)
_VIOM_2: Final = address(Equipment.VIOM, End.END_2)


def sign(cpu: Cpu, core: End, vital_time: int, outputs: Outputs) -> CycleOutputs:
    """This CPU's half of every vital frame of the cycle."""
    source = address(Equipment.ATP, core)
    viom_1 = encode_half(cpu, source, _VIOM_1, outputs.viom_outs[0])
    viom_2 = encode_half(cpu, source, _VIOM_2, outputs.viom_outs[1])
    reports = [
        encode_half(cpu, source, report.destination, report.message) for report in outputs.reports
    ]
    return CycleOutputs(vital_time, (viom_1, viom_2), tuple(reports))


def merge_viom_outs(cpu: Cpu, core: End, own: CycleOutputs, twin: CycleOutputs) -> list[bytes]:
    """Rule: IdenticalVIOMOut. Each VIOM gets one frame with both CPUs' orders side by side."""
    first, second = (own, twin) if cpu is Cpu.CPU_1 else (twin, own)
    source = address(Equipment.ATP, core)
    return [
        encode(source, _VIOM_1, ViomOrder(first.viom_outs[0], second.viom_outs[0])),
        encode(source, _VIOM_2, ViomOrder(first.viom_outs[1], second.viom_outs[1])),
    ]


def merge_reports(cpu: Cpu, own: CycleOutputs, twin: CycleOutputs) -> list[bytes]:
    """Rules: IdenticalLocReport, IdenticalVersionReport, IdenticalCCsyncReport,
    IdenticalCIsetting, IdenticalCBIvariantRequest, IdenticalCCvariantReport.

    A report leaves with this CPU's values, CPU1's first check word and CPU2's second, so that its
    receiver rejects it if the CPUs differed. One that the twin did not make cannot be sent.
    """
    twin_halves = {header_bytes(half): half for half in twin.reports}
    return [
        merge_halves(cpu, half, twin_half)
        for half in own.reports
        if (twin_half := twin_halves.get(header_bytes(half))) is not None
    ]
