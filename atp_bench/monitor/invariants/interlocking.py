"""`interlocking`: no routes conflict, no point moves while it is needed, and nothing is shown
clear that is not.

The CBI's list of locked routes is a claim. It can never excuse the CBI: each lamp is also held to
the true points, orders and trains, and each point to the true trains and their authorities.
"""

from collections.abc import Hashable, Iterable, Iterator
from itertools import pairwise
from typing import Final

from atp_bench.monitor.briefing import Route
from atp_bench.monitor.evidence.reach import Reach
from atp_bench.monitor.evidence.scene import MAP_ROUNDING_M, Scene, end_of, is_manual
from atp_bench.monitor.evidence.since import LONG_AGO_MS, Since
from atp_bench.monitor.evidence.variants import IsPermissive, by_cbi, by_section, denied
from atp_bench.monitor.evidence.wiretap import Claim
from atp_bench.monitor.hazards import Hazard, Kind, unproven
from atp_bench.monitor.violations import Breaches, Party
from cpu_emul.cbi.sample import CbiSample
from cpu_emul.layout import Place
from cpu_emul.train.sample import Lineside, Occupied, TrainSample
from net.messages.ground import CbiVariantReport, CiStatus
from net.messages.trackside import InterlockingStatus
from net.topology import Role
from net.vocabulary import CBI_CYCLE_MS, Direction

_DRIVE_LAG_MS: Final = 3000
"""The lineside may follow the CBI this late before it falls to danger by itself."""
_AUTHORITY_REACH_M: Final = 5000.0
_APPROACH_M: Final = 300.0


class Interlocking:
    def __init__(self, scene: Scene, breaches: Breaches) -> None:
        self._scene = scene
        self._line = line = scene.line
        self._breaches = breaches
        self._routes = {route.name: route for route in scene.briefing.routes}
        self._routes_from: dict[int | None, set[str]] = {}
        for route in scene.briefing.routes:
            self._routes_from.setdefault(route.signal, set()).add(route.name)
        self._posts = {
            signal.id: (Place(track.id, signal.abscissa_m, signal.direction), signal.overlap_m)
            for track in line.graph.tracks.values()
            for signal in track.signals
        }
        self._headings = {name: self._trace(route) for name, route in self._routes.items()}
        self._locked: Since[str] = Since()
        self._locked_ms: dict[str, int] = {}
        """When each route was last said to be locked."""
        self._told_clear: Since[tuple[int, Hazard]] = Since()
        """The lamps at danger whose variants a CBI shows permissive."""
        self._wrong: Since[tuple[Hashable, str]] = Since()
        self._lineside: Lineside | None = None
        self._occupied_ms: dict[int, int] = {}

    def see_claim(self, claim: Claim) -> None:
        line, known_ms = self._line, claim.horizon.direct_ms
        match claim.message:
            case InterlockingStatus(sections=sections, passed_signals=passed):
                self._note_false_passages(passed)
                is_permissive = by_section(sections)
                hazards = denied(line, known_ms, is_permissive)
                self._check_told_aspects(claim, is_permissive, Kind.RED_SIGNAL)
            case CbiVariantReport(bits=bits):
                is_permissive = by_cbi(claim.sender, bits)
                hazards = denied(line, known_ms, is_permissive)
                self._check_told_aspects(claim, is_permissive, Kind.RED_BLOCK_SIGNAL)
            case CiStatus(doors=doors):
                closed = (Hazard(Kind.OPEN_PSD, door.psd_id) for door in doors if door.closed)
                hazards = [hazard for hazard in closed if line.stood_by(hazard, known_ms)]
            case _:
                return
        for hazard in hazards:
            line.misreported.setdefault(hazard, Party.CBI)
            self._report(claim.time_ms, hazard, f"showed {self._name(hazard)} as safe to pass")

    def see_cbi(self, cbi: CbiSample) -> None:
        locked = [name for name in cbi.locked_routes if name in self._routes]
        for name in locked:
            for other in locked if name not in self._locked else ():
                if self._conflict(cbi.time_ms, name, other):
                    how = f"locked route {name} against route {other}"
                    self._report(cbi.time_ms, frozenset((name, other)), how)
        self._locked.see(cbi.time_ms, locked)
        self._locked_ms |= dict.fromkeys(locked, cbi.time_ms)

    def see_train(self, train: TrainSample) -> None:
        now_ms, line = train.time_ms, self._line
        bodies = [train.occupied, *(other.occupied for other in line.other_trains)]
        self._occupied_ms |= {part.block: now_ms for body in bodies for part in body}
        before, self._lineside = self._lineside, line.lineside
        if before is not None and before != line.lineside:
            for reverse in (False, True):
                for point in set(_lying(before, reverse)) - set(_lying(line.lineside, reverse)):
                    self._check_move(train, bodies, point, reverse)
        if now_ms % CBI_CYCLE_MS == 0:
            self._wrong.see(now_ms, self._wrong_aspects(train))
            for (subject, how), since_ms in self._wrong.items():
                if now_ms - since_ms >= _DRIVE_LAG_MS:
                    self._report(now_ms, subject, how)

    def _check_told_aspects(self, claim: Claim, is_permissive: IsPermissive, red: Kind) -> None:
        """A signal's variant needs all that its lamp needs, and may not long contradict it."""
        line, known_ms, told = self._line, claim.horizon.direct_ms, self._told_clear
        locked_since_ms = known_ms - _DRIVE_LAG_MS
        locked = [name for name, at_ms in self._locked_ms.items() if at_ms >= locked_since_ms]
        for signal in self._posts if known_ms > LONG_AGO_MS else ():
            held, lamp = Hazard(Kind.HELD_SIGNAL, signal), Hazard(red, signal)
            is_clear = is_permissive(line.briefing.bits[held])
            told_ms = told.lasted_ms(
                claim.time_ms, (claim.sender, lamp), is_clear and lamp in line.hazards
            )
            if not is_clear:
                continue
            why = self._fault_of_signal(signal, locked, known_ms, red is Kind.RED_BLOCK_SIGNAL)
            if (
                why is None
                and told_ms > 2 * _DRIVE_LAG_MS
                and line.stood_by(lamp, claim.time_ms - told_ms)
            ):
                why = "its lamp at danger"
            if why is not None:
                line.misreported[lamp] = Party.CBI
                self._report(claim.time_ms, held, f"showed {self._name(held)} clear with {why}")
            elif red is Kind.RED_SIGNAL:
                line.told_clear_ms[signal] = claim.time_ms

    def _note_false_passages(self, passed: tuple[int, ...]) -> None:
        """The ZC lets a train by a signal that the CBI says it has passed."""
        line, train = self._line, self._scene.train
        for signal in passed:
            if train is not None and signal in self._posts and self._approaches(train, signal):
                dangers = {Hazard(kind, signal) for kind in (Kind.HELD_SIGNAL, Kind.RED_SIGNAL)}
                for hazard in dangers & line.hazards.keys():
                    line.misreported.setdefault(hazard, Party.CBI)

    def _approaches(self, train: TrainSample, signal: int) -> bool:
        front, (post, _) = end_of(train, train.front_end), self._posts[signal]
        return 0 < (self._line.graph.ahead_m(front, post, _APPROACH_M) or 0) <= _APPROACH_M

    def _check_move(
        self, train: TrainSample, bodies: list[tuple[Occupied, ...]], point: int, reverse: bool
    ) -> None:
        """The point has just left that lie."""
        now_ms, where = train.time_ms, None
        if any(point in set(self._points_under(body)) for body in bodies):
            where = "under a train"
        elif point in set(self._points_ahead(train)):
            where = "within the train's authority"
        elif point in set(self._points_in_overlaps(train)):
            where = "in an overlap that the train may need"
        for name, since_ms in self._locked.items():
            is_needed = self._routes[name].lies.get(point) == reverse
            if is_needed and now_ms - since_ms >= _DRIVE_LAG_MS:
                where = where or f"in locked route {name}"
        if where and self._line.is_truth:
            hazard = unproven(point, reverse=reverse)
            self._line.misreported[hazard] = Party.CBI
            self._report(now_ms, (point, "moved"), f"moved {self._name(hazard)} {where}")

    def _points_under(self, body: tuple[Occupied, ...]) -> Iterator[int | None]:
        for behind, ahead in pairwise(body):
            ways = self._line.graph.ways_out(Place(behind.block, 0.0, behind.toward_end_1))
            yield from (way.point for way in ways if way.block == ahead.block)

    def _points_ahead(self, train: TrainSample) -> Iterator[int | None]:
        news = self._scene.news
        end, date_ms = news.commander.authority, news.commander.authorized_ms
        is_in_use = train.time_ms - date_ms <= news.authority_life_ms and not is_manual(train)
        if end is None or train.block_mode or not is_in_use:
            return
        path = self._line.graph.path(end_of(train, train.front_end), (end,), _AUTHORITY_REACH_M)
        reach = Reach(end, path or ())
        for leg in reach.path:
            if leg.way and leg.distance_m < reach.length_m - MAP_ROUNDING_M:
                yield leg.way.point

    def _points_in_overlaps(self, train: TrainSample) -> Iterator[int | None]:
        """Of those given since the train last stood. A route from the signal replaces one."""
        line, given_ms = self._line, train.time_ms - _DRIVE_LAG_MS
        uses_overlaps = (train.block_mode or line.orders.gives_overlaps) and not is_manual(train)
        if not uses_overlaps or self._scene.set_off_ms > given_ms:
            return
        lately = {signal for signal, at_ms in line.overlap_lost_ms.items() if at_ms >= given_ms}
        replaced = {self._routes[name].signal for name in self._locked}
        for signal in lately.union(line.cbi.established_overlaps) - replaced:
            if signal in self._posts and self._approaches(train, signal):
                post, length_m = self._posts[signal]
                legs = line.graph.walk(post, length_m - MAP_ROUNDING_M)
                yield from (leg.way.point for leg in legs if leg.way)

    def _wrong_aspects(self, train: TrainSample) -> Iterator[tuple[Hashable, str]]:
        line, lineside = self._line, self._line.lineside
        known_ms = self._scene.ground.horizon(train.time_ms, Role.CBI).direct_ms
        for signal in {*lineside.clear_signals, *lineside.block_clear_signals}:
            held = Hazard(Kind.HELD_SIGNAL, signal)
            needs_vacancy = signal in lineside.block_clear_signals
            if line.stood_by(held, known_ms):
                yield held, f"showed {self._name(held)} clear, although it is held"
            elif why := self._fault_of_signal(signal, self._locked, known_ms, needs_vacancy):
                yield held, f"showed {self._name(held)} clear with {why}"
        is_current = train.time_ms - line.cbi.time_ms <= _DRIVE_LAG_MS
        for signal in line.cbi.established_overlaps if is_current else ():
            if signal in self._posts and (why := self._fault_of_overlap(signal, known_ms)):
                name = self._name(Hazard(Kind.HELD_SIGNAL, signal))
                yield (signal, "overlap"), f"gave the overlap of {name} with {why}"

    def _fault_of_signal(
        self, signal: int, locked: Iterable[str], known_ms: int, needs_vacancy: bool
    ) -> str | None:
        routes = self._routes_from.get(signal, ())
        faults = [
            self._fault_of(name, known_ms, needs_vacancy) for name in locked if name in routes
        ]
        return next(iter(faults), "no locked route") if all(faults) else None

    def _fault_of(self, name: str, known_ms: int, needs_vacancy: bool) -> str | None:
        line, route = self._line, self._routes[name]
        if line.stood_by(Hazard(Kind.BARRED_ROUTE, name), known_ms):
            return "its route cancelled"
        for point, reverse in route.lies.items():
            if line.stood_by(hazard := unproven(point, reverse=reverse), known_ms):
                return f"{self._name(hazard)} not set and detected"
        for block in route.blocks if needs_vacancy and line.other_trains else ():
            if line.stood_by(Hazard(Kind.OTHER_TRAIN, block), known_ms):
                return "a train in its route"
        return None

    def _fault_of_overlap(self, signal: int, known_ms: int) -> str | None:
        line, (post, length_m) = self._line, self._posts[signal]
        reached_m = 0.0
        for leg in line.graph.walk(post, length_m - MAP_ROUNDING_M, line.is_set):
            reached_m = leg.distance_to_m(line.graph.exit_m(leg.entry))
            if leg.way and line.stood_by(Hazard(Kind.OTHER_TRAIN, leg.entry.block), known_ms):
                return "a train in its block"
            if leg.way and leg.way.point is not None:
                point = unproven(leg.way.point, reverse=leg.way.reverse)
                if line.stood_by(point, known_ms):
                    return f"{self._name(point)} not set and detected"
        return "a point against it" if reached_m < length_m - MAP_ROUNDING_M else None

    def _conflict(self, now_ms: int, name: str, other: str) -> bool:
        """By a point, or head-on. A train that turns back stands in both of its routes."""
        lies, headings = self._routes[other].lies, self._headings[other]
        if any(lies.get(point, lie) != lie for point, lie in self._routes[name].lies.items()):
            return True
        return any(
            now_ms - self._occupied_ms.get(block, LONG_AGO_MS) > _DRIVE_LAG_MS
            for block, heading in self._headings[name].items()
            if headings.get(block, heading) != heading
        )

    def _trace(self, route: Route) -> dict[int, Direction]:
        """The way that a train runs through each of its blocks."""
        if route.signal is None:
            return {}
        legs = self._line.graph.walk(
            self._posts[route.signal][0],
            float("inf"),
            lambda way: (
                way.block in route.blocks
                and (way.point is None or route.lies.get(way.point) == way.reverse)
            ),
        )
        return {leg.entry.block: leg.entry.direction for leg in legs if leg.way}

    def _name(self, hazard: Hazard) -> str:
        return self._scene.briefing.name(hazard)

    def _report(self, time_ms: int, subject: Hashable, how: str) -> None:
        self._breaches.report(time_ms, subject, Party.CBI, f"The CBI {how}.")


def _lying(lineside: Lineside, reverse: bool) -> tuple[int, ...]:
    return lineside.reverse_points if reverse else lineside.normal_points
