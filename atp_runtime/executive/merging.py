"""Joins a CPU's outputs with its twin's TOC_* values. It votes nothing: the receiver judges."""

from atp_runtime.outputs.result import Outputs
from net.addresses import Equipment, address
from net.frames import encode, encode_half, header_bytes, merge_halves
from net.messages.dpram import CycleOutputs
from net.messages.onboard import ViomOrder
from net.vocabulary import Cpu, End


def sign(cpu: Cpu, core: End, vital_time: int, outputs: Outputs) -> CycleOutputs:
    """This CPU's half of every vital frame of the cycle."""
    source = address(Equipment.ATP, core)
    viom_1, viom_2 = (
        encode_half(cpu, source, address(Equipment.VIOM, end), viom_out)
        for end, viom_out in zip(End, outputs.viom_outs, strict=True)
    )
    reports = [
        encode_half(cpu, source, report.destination, report.message) for report in outputs.reports
    ]
    return CycleOutputs(vital_time, (viom_1, viom_2), tuple(reports))


def merge_viom_outs(cpu: Cpu, core: End, own: CycleOutputs, twin: CycleOutputs) -> list[bytes]:
    """Rule: IdenticalVIOMOut. Each VIOM gets one frame with both CPUs' orders side by side."""
    first, second = (own, twin) if cpu is Cpu.CPU_1 else (twin, own)
    return [
        encode(address(Equipment.ATP, core), address(Equipment.VIOM, end), ViomOrder(cpu_1, cpu_2))
        for end, cpu_1, cpu_2 in zip(End, first.viom_outs, second.viom_outs, strict=True)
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
