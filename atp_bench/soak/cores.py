"""What the CPUs' samples show of each core's health."""

from typing import Final

from cpu_emul.cpu.sample import CpuSample
from net.ports import Out
from net.topology import cpu_name
from net.vocabulary import Cpu, End

CPUS_OF: Final = {end: tuple(cpu_name(end, cpu) for cpu in Cpu) for end in End}


class Cores:
    """Times are those of a cycle's last interrupt, by the train's clock."""

    def __init__(self) -> None:
        self._worked_ms: dict[str, int] = {}
        self._granted_ms: dict[str, int] = {}

    def observe(self, node: str, sample: CpuSample) -> None:
        if sample.sampled_ms is not None and not sample.diagnosis:
            self._worked_ms[node] = sample.sampled_ms
            if sample.ports_1 & Out.EBRD == Out.EBRD:
                self._granted_ms[node] = sample.sampled_ms

    def worked_ms(self, end: End) -> int:
        """Until when both CPUs cycled with nothing to complain of."""
        return min(self._worked_ms.get(cpu, 0) for cpu in CPUS_OF[end])

    def granted_ms(self, end: End) -> int:
        """Until when both let the emergency brake be released."""
        return min(self._granted_ms.get(cpu, 0) for cpu in CPUS_OF[end])
