"""The operator, who reboots a core of one train that has failed."""

from collections.abc import Collection
from typing import Final

from atp_bench.monitor.faults import cores_of
from atp_bench.soak.cores import Cores
from net.topology import prefixed, unprefixed
from net.vocabulary import End

HALTED_MS: Final = 10_000
"""The time to notice a core that has stopped, and more than it takes to boot."""
BRAKING_MS: Final = 120_000
"""A core that demands the brake for this long has had a stop in which to recover by itself."""


class Operator:
    def __init__(self, cores: Cores, train: int = 1, entered_ms: int = 0) -> None:
        self._train = train
        self.reboots = 0
        self._cores = cores
        self._spared_ms = dict.fromkeys(End, entered_ms)

    def actions(self, now_ms: int, down: Collection[str]) -> list[str]:
        """A core with a node that is `down` on purpose is left alone."""
        own = [node for train, node in map(unprefixed, down) if train == self._train]
        self._spared_ms |= dict.fromkeys(cores_of(own), now_ms)
        failed = [end for end in End if self._has_failed(now_ms, end)]
        self._spared_ms |= dict.fromkeys(failed, now_ms)
        self.reboots += len(failed)
        return [prefixed(self._train, f"reboot end{end.value}") for end in failed]

    def _has_failed(self, now_ms: int, end: End) -> bool:
        spared_ms = self._spared_ms[end]
        return (
            now_ms - max(spared_ms, self._cores.worked_ms(end)) >= HALTED_MS
            or now_ms - max(spared_ms, self._cores.granted_ms(end)) >= BRAKING_MS
        )
