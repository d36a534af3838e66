"""The RBC's emergency stops and requests, and the train's replies."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Final

from atp_runtime.etcs.curve import SlopeBeatsBrakeError
from atp_runtime.etcs.limits import Motion
from atp_runtime.etcs.outlook import watched_front_m
from atp_runtime.etcs.positioning import Window
from atp_runtime.etcs.profile import Draft
from atp_runtime.etcs.system_data import NationalValues, TrainData
from atp_runtime.etcs.targets import Target, TargetKind
from atp_runtime.etcs.track import Track
from net.messages.rbc import ORDER_IDS, OrderKind, RbcReply, ReplyKind
from net.records import Record

_LOOKING_MM: Final = 200_000
"""The length of track along which the driver is asked whether the way ahead is free."""


class Order(Record):
    kind: OrderKind
    id: int
    position_mm: int = 0


@dataclass(slots=True)
class RbcOrders:
    """An order is judged once, when it first comes, and stands until its id is revoked."""

    etcs_unconditional_stop: bool = False
    etcs_ordered_stop_mm: int | None = None
    """The nearest accepted conditional stop or shortening."""
    etcs_track_ahead_free_asked: bool = False
    _standing: dict[int, Order] = field(default_factory=dict)
    _replies: dict[int, RbcReply] = field(default_factory=dict)

    @property
    def replies(self) -> tuple[RbcReply, ...]:
        return tuple(self._replies.values())

    def step(
        self,
        orders: tuple[Order, ...],
        front: Window,
        driver_confirms: bool,
        can_stop_by: Callable[[int], bool],
    ) -> None:
        for order in orders:
            if order.id in ORDER_IDS and self._standing.get(order.id) != order:
                self._take(order, front, can_stop_by)
        self.etcs_unconditional_stop = self.etcs_track_ahead_free_asked = False
        stops_mm = []
        for order in self._standing.values():
            if order.kind is OrderKind.UNCONDITIONAL_STOP:
                self.etcs_unconditional_stop = True
            elif order.kind is OrderKind.TRACK_AHEAD_FREE:
                self._ask_driver(order, front, driver_confirms)
            elif self._replies[order.id].obeyed:
                stops_mm.append(order.position_mm)
        self.etcs_ordered_stop_mm = min(stops_mm, default=None)

    def forget_places(self) -> None:
        """For when positions lose their meaning. The RBC repeats what still stands."""
        for order in list(self._standing.values()):
            if order.kind is not OrderKind.UNCONDITIONAL_STOP:
                self._revoke(order.id)

    def _take(self, order: Order, front: Window, can_stop_by: Callable[[int], bool]) -> None:
        self._revoke(order.id)
        if order.kind is OrderKind.REVOCATION:
            return
        self._standing[order.id] = order
        if order.kind is OrderKind.SHORTEN_AUTHORITY:
            granted = can_stop_by(order.position_mm)
            kind = ReplyKind.SHORTENING_GRANTED if granted else ReplyKind.SHORTENING_REJECTED
            self._replies[order.id] = RbcReply(kind, order.id, granted)
        elif order.kind is not OrderKind.TRACK_AHEAD_FREE:
            self._replies[order.id] = _acknowledgement(order, front)

    def _revoke(self, order_id: int) -> None:
        self._standing.pop(order_id, None)
        self._replies.pop(order_id, None)

    def _ask_driver(self, order: Order, front: Window, driver_confirms: bool) -> None:
        """Rule: EtcsTrackAheadFree. The RBC is told that the track ahead is free only when the
        driver confirms it, with the estimated front at the place that was asked about."""
        there = 0 <= front.nominal_mm - order.position_mm <= _LOOKING_MM
        if there and driver_confirms:
            self._replies[order.id] = RbcReply(ReplyKind.TRACK_AHEAD_FREE_GRANTED, order.id)
        self.etcs_track_ahead_free_asked |= there and order.id not in self._replies


def _acknowledgement(stop: Order, front: Window) -> RbcReply:
    """Rules: EtcsUnconditionalEmergencyStop, EtcsConditionalEmergencyStop. Every emergency stop is
    acknowledged, and obeyed unless it has a place that the minimum safe front has passed."""
    obeyed = stop.kind is OrderKind.UNCONDITIONAL_STOP or front.min_mm <= stop.position_mm
    return RbcReply(ReplyKind.STOP_ACKNOWLEDGED, stop.id, obeyed)


def stops_unhurried(
    train: TrainData,
    national: NationalValues,
    track: Track,
    front: Window,
    motion: Motion,
    at_mm: int,
) -> bool:
    """Rule: EtcsShortenMA. A shorter authority is granted only if the train is still in rear of the
    indication limit that it would have."""
    if track.authority is None:
        return False
    draft = Draft(train, national, track, track.authority.cut_at(at_mm))
    kinds = (TargetKind.END_OF_AUTHORITY, TargetKind.SUPERVISED_LOCATION)
    try:
        stops = [draft.approach(Target(kind, at_mm / 1000)) for kind in kinds]
    except SlopeBeatsBrakeError:
        return False
    return all(watched_front_m(each, front) <= each.positions(motion).indication for each in stops)
