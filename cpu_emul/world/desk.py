"""The operator's desk, with the book of his standing orders."""

from collections.abc import Collection, Iterator, Sequence
from typing import TypeVar

from cpu_emul.layout import Track
from cpu_emul.world import commands
from cpu_emul.world.commands import Guard, Restriction
from net.messages.desk import Orders, RouteRequest, SpeedOrder
from net.messages.rbc import BlockPart, RbcOrder
from net.records import Record, replace

_T = TypeVar("_T")


class Desk:
    def __init__(self, tracks: Sequence[Track], boot_ms: int) -> None:
        self.orders = Orders()
        self.revision = boot_ms
        """It follows the time, so that a world which is started again repeats none."""
        self._tracks = tracks
        self._tsrs: tuple[Restriction, ...] = ()
        self._on_sight: list[tuple[BlockPart, ...]] = []

    def obey(self, now_ms: int, command: Record) -> None:
        self._enter(now_ms, self._amended(now_ms, command))

    def strike_out(self, now_ms: int, serials: Collection[int]) -> None:
        """The route requests that have been served."""
        requests = tuple(each for each in self.orders.route_requests if each.serial not in serials)
        self._enter(now_ms, replace(self.orders, route_requests=requests))

    def _enter(self, now_ms: int, orders: Orders) -> None:
        if orders != self.orders:
            self.orders, self.revision = orders, max(self.revision + 1, now_ms)

    def _amended(self, now_ms: int, command: Record) -> Orders:
        book = self.orders
        match command:
            case commands.SetTsr(tsr, in_force):
                return self._with_tsrs(_listed(self._tsrs, tsr, in_force))
            case commands.LiftTsrs(low_mm, high_mm):
                apart = (
                    tsr for tsr in self._tsrs if tsr.low_mm >= high_mm or tsr.high_mm <= low_mm
                )
                return self._with_tsrs(tuple(apart))
            case commands.Impose(Guard.SIGNAL_HELD, signal, in_force):
                return replace(book, held_signals=_listed(book.held_signals, signal, in_force))
            case commands.Impose(Guard.PROTECTION_RAISED, zone, in_force):
                return replace(book, raised_zones=_listed(book.raised_zones, zone, in_force))
            case commands.Impose(Guard.RESTRICTION_RAISED, bsr, in_force):
                return replace(book, raised_bsrs=_listed(book.raised_bsrs, bsr, in_force))
            case commands.BarRoute(name, barred):
                return replace(book, barred_routes=_listed(book.barred_routes, name, barred))
            case commands.RequestRoute(name, requested=True):
                return self._with_request(name)
            case commands.RequestRoute(name):
                others = (each for each in book.route_requests if each.name != name)
                return replace(book, route_requests=tuple(others))
        return self._amended_for_rbc(now_ms, command)

    def _amended_for_rbc(self, now_ms: int, command: Record) -> Orders:
        book = self.orders
        match command:
            case RbcOrder():
                by_id = {order.id: order for order in (*book.rbc_orders, command)}
                return replace(book, rbc_orders=tuple(by_id.values()))
            case commands.GiveOverlaps(given):
                return replace(book, gives_overlaps=given)
            case commands.TimeAuthority(time_ms):
                return replace(book, lapses_at_ms=None if time_ms is None else now_ms + time_ms)
            case commands.SetOnSight(parts, in_force):
                if in_force:
                    self._on_sight.append(parts)
                elif parts in self._on_sight:
                    self._on_sight.remove(parts)
                ordered = {part for area in self._on_sight for part in area}
                return replace(book, on_sight=tuple(sorted(ordered)))
        raise TypeError(f"the desk takes no {type(command).__name__}")

    def _with_request(self, name: str) -> Orders:
        requests = self.orders.route_requests
        if all(each.name != name for each in requests):
            requests += (RouteRequest(name, self.revision + 1),)
        barred = _listed(self.orders.barred_routes, name, False)
        return replace(self.orders, route_requests=requests, barred_routes=barred)

    def _with_tsrs(self, tsrs: tuple[Restriction, ...]) -> Orders:
        self._tsrs = tsrs
        return replace(self.orders, tsrs=tuple(part for tsr in tsrs for part in self._parts(tsr)))

    def _parts(self, tsr: Restriction) -> Iterator[SpeedOrder]:
        for track in self._tracks:
            start_mm = round(track.start_m * 1000)
            low_mm = max(tsr.low_mm - start_mm, 0)
            high_mm = min(tsr.high_mm - start_mm, round(track.length_m * 1000))
            if low_mm < high_mm:
                yield SpeedOrder(track.id, low_mm, high_mm, tsr.speed_kmh)


def _listed(entries: tuple[_T, ...], entry: _T, present: bool) -> tuple[_T, ...]:
    if present:
        return entries if entry in entries else (*entries, entry)
    return tuple(each for each in entries if each != entry)
