"""For `interlocking`: nothing is shown clear that is not, by a lamp or in a frame."""

from collections.abc import Hashable, Iterable, Iterator
from typing import Final

from atp_bench.monitor.evidence.ground import Ground
from atp_bench.monitor.evidence.line import Line
from atp_bench.monitor.evidence.locks import Locks
from atp_bench.monitor.evidence.scene import MAP_ROUNDING_M
from atp_bench.monitor.evidence.since import LONG_AGO_MS, Since
from atp_bench.monitor.evidence.variants import IsPermissive, by_cbi, by_section, denied
from atp_bench.monitor.evidence.wiretap import Claim
from atp_bench.monitor.hazards import Hazard, Kind, unproven
from atp_bench.monitor.violations import Breaches, Party
from net.messages.ground import CbiVariantReport, CiStatus
from net.messages.trackside import InterlockingStatus, Passages
from net.topology import Role
from net.vocabulary import CBI_CYCLE_MS

DRIVE_LAG_MS: Final = 3000
"""The lineside may follow the CBI this late before it falls to danger by itself."""
OF_CBI: Final = (InterlockingStatus, Passages, CbiVariantReport, CiStatus)


class Aspects:
    def __init__(self, line: Line, ground: Ground, locks: Locks, breaches: Breaches) -> None:
        self._line, self._ground, self._locks = line, ground, locks
        self._breaches = breaches
        self._posts = locks.posts
        self._routes_from: dict[int | None, set[str]] = {}
        for route in line.briefing.routes:
            self._routes_from.setdefault(route.signal, set()).add(route.name)
        self._locked_ms: dict[str, int] = {}
        """When each route was last said to be locked."""
        self._told_clear: Since[tuple[int, int, Hazard]] = Since()
        """The lamps at danger whose variants a CBI shows permissive, to the ZC or to a train."""
        self._wrong: Since[tuple[Hashable, str]] = Since()
        self._now_ms = 0

    def see_cbi(self, time_ms: int) -> None:
        self._locked_ms |= dict.fromkeys(self._locks.locked, time_ms)

    def see_line(self, now_ms: int) -> None:
        self._now_ms = now_ms
        if now_ms % CBI_CYCLE_MS == 0:
            self._wrong.see(now_ms, self._wrong_aspects(now_ms))
            for (subject, how), since_ms in self._wrong.items():
                if now_ms - since_ms >= DRIVE_LAG_MS:
                    self._report(now_ms, subject, how)

    def see_claim(self, claim: Claim) -> None:
        line, known_ms = self._line, claim.horizon.direct_ms
        hazards: list[Hazard] = []
        match claim.message:
            case InterlockingStatus(sections=sections, passed_signals=passed):
                for signal in () if line.briefing.world.followers else passed:
                    line.told_passed_ms[signal, 1] = claim.time_ms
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
            case Passages(passed=passages):
                line.told_passed_ms |= dict.fromkeys(passages, claim.time_ms)
        for hazard in hazards:
            line.misreported.setdefault(hazard, Party.CBI)
            self._report(claim.time_ms, hazard, f"showed {self._name(hazard)} as safe to pass")

    def _check_told_aspects(self, claim: Claim, is_permissive: IsPermissive, red: Kind) -> None:
        """A signal's variant needs all that its lamp needs, and may not long contradict it."""
        line, known_ms, told = self._line, claim.horizon.direct_ms, self._told_clear
        locked_since_ms = known_ms - DRIVE_LAG_MS
        locked = [name for name, at_ms in self._locked_ms.items() if at_ms >= locked_since_ms]
        for signal in self._posts if known_ms > LONG_AGO_MS else ():
            held, lamp = Hazard(Kind.HELD_SIGNAL, signal), Hazard(red, signal)
            is_clear = is_permissive(line.briefing.bits[held])
            told_ms = told.lasted_ms(
                claim.time_ms, (claim.sender, claim.train, lamp), is_clear and lamp in line.hazards
            )
            if not is_clear:
                continue
            why = self._fault_of_signal(signal, locked, known_ms, red is Kind.RED_BLOCK_SIGNAL)
            if (
                why is None
                and told_ms > 2 * DRIVE_LAG_MS
                and line.stood_by(lamp, claim.time_ms - told_ms)
            ):
                why = "its lamp at danger"
            if why is not None:
                line.misreported[lamp] = Party.CBI
                self._report(claim.time_ms, held, f"showed {self._name(held)} clear with {why}")
            elif red is Kind.RED_SIGNAL:
                line.told_clear_ms[signal] = claim.time_ms

    def _wrong_aspects(self, now_ms: int) -> Iterator[tuple[Hashable, str]]:
        line, lineside = self._line, self._line.lineside
        known_ms = self._ground.horizon(now_ms, Role.CBI).direct_ms
        for signal in {*lineside.clear_signals, *lineside.block_clear_signals}:
            held = Hazard(Kind.HELD_SIGNAL, signal)
            needs_vacancy = signal in lineside.block_clear_signals
            if line.stood_by(held, known_ms):
                yield held, f"showed {self._name(held)} clear, although it is held"
            elif why := self._fault_of_signal(signal, self._locks.locked, known_ms, needs_vacancy):
                yield held, f"showed {self._name(held)} clear with {why}"
        is_current = now_ms - line.cbi.time_ms <= DRIVE_LAG_MS
        for signal in line.cbi.established_overlaps if is_current else ():
            if signal in self._posts and (why := self._fault_of_overlap(signal, known_ms)):
                name = self._name(Hazard(Kind.HELD_SIGNAL, signal))
                yield (signal, "overlap"), f"gave the overlap of {name} with {why}"

    def _fault_of_signal(
        self, signal: int, locked: Iterable[str], known_ms: int, needs_vacancy: bool
    ) -> str | None:
        routes = self._routes_from.get(signal, ())
        faults = [
            self._fault_of(signal, name, known_ms, needs_vacancy)
            for name in locked
            if name in routes
        ]
        return next(iter(faults), "no locked route") if all(faults) else None

    def _fault_of(self, signal: int, name: str, known_ms: int, needs_vacancy: bool) -> str | None:
        line, course = self._line, self._locks.courses[name]
        route = course.route
        if line.stood_by(Hazard(Kind.BARRED_ROUTE, name), known_ms):
            return "its route cancelled"
        for point, reverse in route.lies.items():
            if line.stood_by(hazard := unproven(point, reverse=reverse), known_ms):
                return f"{self._name(hazard)} not set and detected"
        if len(line.traffic.bodies) < 2:
            return None
        if needs_vacancy and any(self._is_taken(each, signal, known_ms) for each in route.blocks):
            why = "a train in its route"
        elif any(line.traffic.stayed_in(block, known_ms) for block in course.fouled):
            why = "a train that fouls its route"
        else:
            return None
        line.misrouted_ms |= dict.fromkeys(route.blocks, self._now_ms)
        return why

    def _fault_of_overlap(self, signal: int, known_ms: int) -> str | None:
        line, (post, length_m) = self._line, self._posts[signal]
        reached_m = 0.0
        for leg in line.graph.walk(post, length_m - MAP_ROUNDING_M, line.is_set):
            reached_m = leg.distance_to_m(line.graph.exit_m(leg.entry))
            if leg.way and self._is_taken(leg.entry.block, signal, known_ms):
                return "a train in its block"
            if leg.way and leg.way.point is not None:
                point = unproven(leg.way.point, reverse=leg.way.reverse)
                if line.stood_by(point, known_ms):
                    return f"{self._name(point)} not set and detected"
        return "a point against it" if reached_m < length_m - MAP_ROUNDING_M else None

    def _is_taken(self, block: int, signal: int, known_ms: int) -> bool:
        """An equipped train may be the one that the signal is for: if it is still in the signal's
        block, or has the line to itself.
        """
        traffic = self._line.traffic
        trains = traffic.stayed_in(block, known_ms)
        if not trains:
            return False
        then = traffic.occupancy_at(known_ms).get(self._posts[signal][0].block, ())
        passing = traffic.in_blocks((self._posts[signal][0].block,)) | {each for each, _ in then}
        return any(
            train < 0 or (train not in passing and traffic.has_company(train, known_ms))
            for train in trains
        )

    def _name(self, hazard: Hazard) -> str:
        return self._line.briefing.name(hazard)

    def _report(self, time_ms: int, subject: Hashable, how: str) -> None:
        self._breaches.report(time_ms, subject, Party.CBI, f"The CBI {how}.")
