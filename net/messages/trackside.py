"""Between the CBI and the ZC, each at its own tick. Codes 120 to 129."""

from typing import Final

from net.addresses import Equipment
from net.messages.kind import Kind
from net.records import Record


class LockedRoute(Record):
    name: str
    reserved: bool
    """Asked for by the service or the operator, and not merely automatic."""
    entered: bool
    spent: bool
    cancelled: bool


class InterlockingMemory(Record):
    """What a CBI needs to carry on after a restart. The ZC keeps it, unread, and hands it back."""

    occupied_blocks: tuple[int, ...]
    reverse_points: tuple[int, ...]
    moving_points: tuple[int, ...]
    open_psds: tuple[int, ...]
    routes: tuple[LockedRoute, ...]
    leg: int
    """The index of the latest call that the train has reached."""
    routes_served: int
    """How many of the service's routes have been set."""
    next_call_vacated: bool
    """The block of the next call has been vacant during this leg."""


class InterlockingStatus(Record):
    """From the CBI to the ZC, which dates it by the echo."""

    cbi_loop_hour: int
    echoed_zc_loop_hour: int
    sections: tuple[tuple[int, bytes], ...]
    """Each line section that has a permissive variant, with its bits."""
    passed_signals: tuple[int, ...]
    """The train has entered their routes, which are still locked."""
    memory: InterlockingMemory


class Passages(Record):
    """From the CBI to the ZC, with each status of a run that has several equipped trains."""

    cbi_loop_hour: int
    echoed_zc_loop_hour: int
    passed: tuple[tuple[int, int], ...]
    """Each of the status's `passed_signals`, with the number of a train that has passed it."""


class ScriptedTrain(Record):
    """Another train on the line."""

    blocks: tuple[int, ...]
    ends: tuple[tuple[int, int], ...]
    """The block and the abscissa in mm of its head and its tail, for our driver to see."""


class ZoneStatus(Record):
    """From the ZC to the CBI."""

    zc_loop_hour: int
    other_trains: tuple[ScriptedTrain, ...]
    memory: InterlockingMemory | None


KINDS: Final[tuple[Kind, ...]] = (
    Kind(120, InterlockingStatus, Equipment.CBI, vital=True),
    Kind(121, ZoneStatus, Equipment.ZC, vital=True),
    Kind(122, Passages, Equipment.CBI, vital=True),
)
