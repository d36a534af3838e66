"""Pairs what the two CPUs of a core give of one cycle."""

from collections import deque
from typing import Final

from cpu_emul.cpu.sample import CpuSample
from net.frames import FrameError, decode_half
from net.messages.dpram import CycleOutputs
from net.messages.onboard import ViomOut
from net.records import Record
from net.vocabulary import Cpu, End

_UNPAIRED_CYCLES: Final = 50
_POST_LIFE_MS: Final = 2000
"""Longer than any grant's."""


class CoreCycle(Record):
    core: End
    sampled_ms: int
    first: CpuSample
    second: CpuSample | None
    """None until the twin's sample comes, if it ever does."""


class Twins:
    def __init__(self, core: End) -> None:
        self._core = core
        self._unpaired: dict[Cpu, dict[int, CpuSample]] = {cpu: {} for cpu in Cpu}
        self._posts: dict[Cpu, deque[tuple[int, CycleOutputs]]] = {cpu: deque() for cpu in Cpu}
        """What has come to each CPU from its twin, and when."""

    def pair(self, cpu: Cpu, sample: CpuSample, sampled_ms: int) -> CoreCycle:
        posts = self._posts[cpu]
        while posts and posts[0][0] < sampled_ms - _POST_LIFE_MS:
            posts.popleft()
        earlier = self._unpaired[cpu.other].pop(sampled_ms, None)
        if earlier is not None:
            return CoreCycle(self._core, sampled_ms, earlier, sample)
        own = self._unpaired[cpu]
        own[sampled_ms] = sample
        if len(own) > _UNPAIRED_CYCLES:
            del own[next(iter(own))]
        return CoreCycle(self._core, sampled_ms, sample, None)

    def see_post(self, cpu: Cpu, time_ms: int, post: CycleOutputs) -> None:
        self._posts[cpu].append((time_ms, post))

    def half_shown(self) -> list[tuple[CoreCycle, tuple[int, int]]]:
        """Each cycle that only one CPU has shown, with the ports that the other signed in it.

        A CPU that halts or dies once it has signed gives no sample, yet its twin sends the order.
        """
        cycles = []
        for cpu in Cpu:
            for sampled_ms, sample in self._unpaired[cpu].items():
                posts = [
                    post
                    for at_ms, post in self._posts[cpu]
                    if sampled_ms <= at_ms <= sample.time_ms
                ]
                if posts:
                    # A link may bring an earlier post again.
                    half_1, half_2 = max(posts, key=lambda post: post.vital_time).viom_outs
                    ports = _signed_ports(cpu.other, half_1), _signed_ports(cpu.other, half_2)
                    cycles.append((CoreCycle(self._core, sampled_ms, sample, None), ports))
        return cycles


def _signed_ports(cpu: Cpu, half: bytes) -> int:
    try:
        order = decode_half(cpu, half).message
    except FrameError:
        return 0
    return order.ports if isinstance(order, ViomOut) else 0
