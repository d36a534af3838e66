"""What is true at the instant being judged, and what every invariant allows for."""

from typing import Final

from atp_bench.monitor.faults import Faults
from atp_bench.monitor.graph import Graph
from cpu_emul.cbi.sample import CbiSample
from cpu_emul.layout import World
from cpu_emul.lc.sample import LcSample
from cpu_emul.train.sample import TrainSample
from cpu_emul.zc.sample import ZcSample
from net.vocabulary import CYCLES_PER_SECOND

LONG_AGO_MS: Final = -(1 << 60)
KMH_PER_M_S: Final = 3.6
REACTION_MS: Final = 500
"""From what the train's own equipment can see to the opening of a wire."""
STANDSTILL_KMH: Final = 0.01
MAP_ROUNDING_M: Final = 0.002
_STAMP_JITTER_MS: Final = 50
_COGS_PER_TURN: Final = 100


class Scene:
    def __init__(self, world: World, realtime: bool) -> None:
        self.world = world
        self.graph = Graph(world.tracks)
        self.realtime = realtime
        self.reaction_ms = REACTION_MS + (_STAMP_JITTER_MS if realtime else 0)
        self.cog_m = world.stock.wheel_circumference_m / _COGS_PER_TURN
        self.cog_a_cycle_kmh = self.cog_m * CYCLES_PER_SECOND * KMH_PER_M_S
        """The least speed that a cycle is sure to show."""
        self.faults = Faults()
        self.heard_ms: dict[str, int] = {}
        """When each node last gave a sample."""
        self.zc = ZcSample(LONG_AGO_MS, None, None, (), 0)
        self.lc = LcSample(LONG_AGO_MS, (), 0)
        self.cbi = CbiSample(LONG_AGO_MS, (), (), (), (), (), (), (), 0)
        self.previous_train: TrainSample | None = None
        """The sample before the one being judged."""


def is_moving(train: TrainSample) -> bool:
    return train.speed_kmh > STANDSTILL_KMH


def is_manual(train: TrainSample) -> bool:
    return train.restricted_manual or train.reverse
