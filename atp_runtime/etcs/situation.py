"""What ETCS is told each cycle."""

from atp_runtime.etcs.levels import LevelOrder
from atp_runtime.etcs.orders import Order
from atp_runtime.etcs.positioning import Balise, Window
from atp_runtime.etcs.track import TrackMessage
from net.records import Record


class Desk(Record):
    open: bool = False
    direction: int = 0
    """The direction controller: 1 forward, 0 neutral, -1 backward."""
    acknowledges: bool = False
    """A trip, a brake, an offer of OS, or that the track ahead is free."""
    accepts_staff_responsible: bool = False
    selects_override: bool = False


class Situation(Record):
    motion: Window = Window()
    """In this cycle, positive toward the front."""
    speed_mm_s: int = 0
    under_reading_mm_s: int = 0
    acceleration_mm_s2: int = 0
    standstill: bool = False
    desk: Desk = Desk()
    balise: Balise | None = None
    fix: Window | None = None
    """The front's position at the end of this cycle, if it is known otherwise than by linking."""
    message: TrackMessage | None = None
    orders: tuple[Order, ...] = ()
    level_order: LevelOrder | None = None
    radio_silent: bool = False
    """T_NVCONTACT has run out."""
    staff_responsible_balises: frozenset[int] | None = None
    """Those that the RBC lets the train pass in SR, if it has sent a list."""
