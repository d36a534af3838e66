"""What the judge is told before a run: the line's data, and the kind of run."""

from collections.abc import Mapping

from atp_bench.monitor.hazards import Hazard
from cpu_emul.layout import World
from cpu_emul.node import DriverStyle
from net.records import Record
from net.vocabulary import TrackSide


class Bit(Record):
    """Where an object's variant travels: from the ZC, and from a CBI."""

    section: int
    section_index: int
    cbi: int
    cbi_index: int


class Route(Record):
    name: str
    signal: int | None
    blocks: tuple[int, ...]
    """In running order."""
    lies: Mapping[int, bool]
    """Each of its points, and whether it must lie reverse."""
    automatic: bool


class Area(Record):
    block: int
    low_m: float
    high_m: float
    side: TrackSide = TrackSide.BOTH


class Briefing(Record):
    world: World
    train_id: int
    routes: tuple[Route, ...]
    bits: Mapping[Hazard, Bit]
    """The variant that must be restrictive while each of these stands."""
    names: Mapping[Hazard, str]
    """Of the object that each concerns, such as `signal S1`."""
    zc_of_block: Mapping[int, int]
    lc_of_zc: Mapping[int, int]
    no_evacuation: tuple[Area, ...] = ()
    turnbacks: tuple[Area, ...] = ()
    """Where a train may run with no driver, or far in reverse."""
    close_approaches: tuple[Area, ...] = ()
    """Where it may use its authority without spacing."""
    etcs: bool = False
    realtime: bool = False
    driver: DriverStyle = DriverStyle.CAREFUL
    """Of the first train."""

    def is_reckless(self, train: int) -> bool:
        if train == 1:
            return self.driver is DriverStyle.RECKLESS
        return self.world.followers[train - 2].reckless

    def name(self, hazard: Hazard) -> str:
        return self.names.get(hazard, f"the {hazard.kind}")
