"""Pairs the samples that the two CPUs of a core give of one cycle."""

from typing import Final

from cpu_emul.cpu.sample import CpuSample
from net.records import Record
from net.topology import NODES, cpu_name
from net.vocabulary import End

_UNPAIRED_CYCLES: Final = 50
_TWIN_OF: Final = {
    name: (node.end, cpu_name(node.end, node.cpu.other))
    for name, node in NODES.items()
    if node.end is not None and node.cpu is not None
}


class CoreCycle(Record):
    core: End
    sampled_ms: int
    first: CpuSample
    second: CpuSample | None
    """None until the twin's sample comes, if it ever does."""


class Twins:
    def __init__(self) -> None:
        self._unpaired: dict[str, dict[int, CpuSample]] = {name: {} for name in _TWIN_OF}

    def pair(self, node: str, sample: CpuSample, sampled_ms: int) -> CoreCycle:
        core, twin = _TWIN_OF[node]
        earlier = self._unpaired[twin].pop(sampled_ms, None)
        if earlier is not None:
            return CoreCycle(core, sampled_ms, earlier, sample)
        own = self._unpaired[node]
        own[sampled_ms] = sample
        if len(own) > _UNPAIRED_CYCLES:
            del own[next(iter(own))]
        return CoreCycle(core, sampled_ms, sample, None)
