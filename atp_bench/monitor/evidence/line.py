"""What is true of the line: each hazard, and since when."""

from collections.abc import Iterable, Iterator
from typing import Final

from atp_bench.monitor.briefing import Briefing
from atp_bench.monitor.evidence.since import LONG_AGO_MS, NOT_YET_MS, Since
from atp_bench.monitor.evidence.traffic import Traffic
from atp_bench.monitor.graph import Graph
from atp_bench.monitor.hazards import Hazard, Kind, unproven
from atp_bench.monitor.violations import Party
from cpu_emul.cbi.sample import CbiSample
from cpu_emul.layout import Way
from cpu_emul.train.sample import Body, Lineside, Surroundings, TrainSample
from net.messages.desk import Orders
from net.records import replace

AFTERMATH_MS: Final = 60_000
"""A train that has been misled may take this long to stop."""


class Line:
    def __init__(self, briefing: Briefing) -> None:
        self.briefing = briefing
        self.graph = Graph(briefing.world.tracks)
        self.lineside, self.orders = Lineside(), Orders()
        self.other_trains: tuple[Body, ...] = ()
        """The scripted ones."""
        self.traffic = Traffic(briefing.world)
        self.hazards: Since[Hazard] = Since()
        self.imposed_ms = LONG_AGO_MS
        """When an order, a failure or a new train last gave a sound ATP cause to brake."""
        self.misreported: dict[Hazard, Party] = {}
        """The standing hazards that the ground has denied, each with who did so first."""
        self.misrouted_ms: dict[int, int] = {}
        """When the CBI last opened each block to a train that it had to keep out."""
        self.cbi = CbiSample(LONG_AGO_MS, (), (), (), (), (), (), (), 0)
        """Its claims, which `interlocking` checks."""
        self.overlap_lost_ms: dict[int, int] = {}
        self.told_clear_ms: dict[int, int] = {}
        """When the CBI last told the ZC that each signal was clear."""
        self.told_passed_ms: dict[tuple[int, int], int] = {}
        """And that a signal had been passed by a train."""
        self.played_for_outside = Surroundings(self.lineside, self.orders, ())
        self.is_truth = True
        """False while the lineside is known only by the CBI's word."""
        tracks = briefing.world.tracks
        self._signals = [signal.id for track in tracks for signal in track.signals]
        ways = (way for track in tracks for way in (*track.up, *track.down))
        self._points = {way.point for way in ways if way.point is not None}
        self._is_new = True

    def see(self, time_ms: int, trains: list[TrainSample]) -> None:
        """An outside world that shows none has left them to the CBI and the ZC's process."""
        surroundings = trains[0].surroundings
        now = surroundings or replace(self.played_for_outside, lineside=self._lineside_of_cbi())
        self.is_truth = surroundings is not None
        before = Surroundings(self.lineside, self.orders, self.other_trains)
        if now != before or self._is_new:
            self._is_new = False
            if _impositions(now) != _impositions(before):
                self.imposed_ms = time_ms
            self.lineside = now.lineside
            self.orders = now.orders
            self.other_trains = now.other_trains
            self.hazards.see(time_ms, (*self._ordered(), *self._at_lineside()))
            for ended in self.misreported.keys() - self.hazards.keys():
                del self.misreported[ended]
        self.traffic.see(time_ms, trains, self.other_trains)

    def see_cbi(self, cbi: CbiSample) -> None:
        lost = set(self.cbi.established_overlaps) - set(cbi.established_overlaps)
        self.overlap_lost_ms.update(dict.fromkeys(lost, cbi.time_ms))
        self.cbi = cbi

    def stood_by(self, hazard: Hazard, time_ms: int) -> bool:
        """Whether it stands, and has done since that time or before."""
        return self.hazards.get(hazard, NOT_YET_MS) <= time_ms

    def was_misrouted(self, now_ms: int, blocks: Iterable[int]) -> bool:
        misrouted_ms = self.misrouted_ms
        return any(now_ms - misrouted_ms.get(each, LONG_AGO_MS) <= AFTERMATH_MS for each in blocks)

    def is_set(self, way: Way) -> bool:
        """Whether the blades lie for it."""
        lying = self.lineside.reverse_points if way.reverse else self.lineside.normal_points
        return way.point is None or way.point in lying

    def _ordered(self) -> Iterator[Hazard]:
        orders = self.orders
        for kind, members in (
            (Kind.HELD_SIGNAL, orders.held_signals),
            (Kind.BARRED_ROUTE, orders.barred_routes),
            (Kind.RAISED_ZONE, orders.raised_zones),
            (Kind.RAISED_BSR, orders.raised_bsrs),
            (Kind.TSR, orders.tsrs),
            (Kind.ON_SIGHT, orders.on_sight),
            (Kind.RBC_ORDER, orders.rbc_orders),
            (Kind.TIMER, () if orders.lapses_at_ms is None else (orders.lapses_at_ms,)),
        ):
            yield from (Hazard(kind, member) for member in members)

    def _at_lineside(self) -> Iterator[Hazard]:
        lineside = self.lineside
        for kind, clear in (
            (Kind.RED_SIGNAL, lineside.clear_signals),
            (Kind.RED_BLOCK_SIGNAL, lineside.block_clear_signals),
        ):
            yield from (Hazard(kind, signal) for signal in self._signals if signal not in clear)
        for reverse, lying in enumerate((lineside.normal_points, lineside.reverse_points)):
            proven = set(lying).difference(lineside.undetected_points)
            yield from (unproven(point, reverse=bool(reverse)) for point in self._points - proven)
        yield from (Hazard(Kind.OPEN_PSD, psd) for psd in lineside.open_psds)

    def _lineside_of_cbi(self) -> Lineside:
        cbi = self.cbi
        return Lineside(
            cbi.normal_points,
            cbi.reverse_points,
            clear_signals=cbi.clear_signals,
            block_clear_signals=cbi.block_clear_signals,
            open_psds=cbi.open_psds,
        )


def _impositions(surroundings: Surroundings) -> tuple[object, ...]:
    lineside = surroundings.lineside
    orders = surroundings.orders
    other_trains = surroundings.other_trains
    return (
        orders,
        lineside.undetected_points,
        lineside.failed_psds,
        lineside.read_occupied,
        lineside.read_clear,
        [(body.number, body.silent) for body in other_trains],
    )
