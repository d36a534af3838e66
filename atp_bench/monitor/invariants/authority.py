"""`authority`: what the ZC and the LC give a train is right, and no train runs on without it.

An answer is wrong when it is given, even if the train never uses it. It is held to every hazard
that its maker could have known of, and that still stands.
"""

from collections.abc import Iterator
from math import inf
from typing import Final

from atp_bench.monitor.evidence.reach import Reach, reach_of
from atp_bench.monitor.evidence.scene import (
    MAP_ROUNDING_M,
    Scene,
    end_of,
    is_manual,
    is_moving,
)
from atp_bench.monitor.evidence.since import LONG_AGO_MS, NOT_YET_MS
from atp_bench.monitor.evidence.traffic import Occupancy, name_of
from atp_bench.monitor.evidence.variants import by_section, denied
from atp_bench.monitor.evidence.wiretap import Claim
from atp_bench.monitor.graph import Leg
from atp_bench.monitor.hazards import Hazard, Kind, unproven
from atp_bench.monitor.violations import Breaches, Invariant, Party
from cpu_emul.train.sample import TrainSample
from net.messages.desk import SpeedOrder
from net.messages.ground import NO_BLOCK, LcReport, Tsr, ZcReport
from net.messages.rbc import RbcMessage
from net.vocabulary import CYCLE_MS, HALF_METRE_MM

_TIMER_DOUBT_MS: Final = 1000


class Authority:
    def __init__(self, scene: Scene, breaches: Breaches) -> None:
        self._scene = scene
        self._line = scene.line
        self._breaches = breaches
        self._exempt_ms = 0

    def see_train(self, train: TrainSample) -> None:
        scene, now_ms, core = self._scene, train.time_ms, self._scene.news.commander
        is_parked = train.parking_brake and scene.set_off_ms == NOT_YET_MS
        needs_none = is_manual(train) or is_parked or not is_moving(train)
        is_fresh = now_ms - core.authorized_ms <= scene.news.authority_life_ms
        if needs_none or (core.has_location and (is_fresh or train.block_mode)):
            self._exempt_ms = now_ms
        elif now_ms - self._exempt_ms >= scene.reaction_ms and not train.emergency_brake:
            lack = f"no authority from the last {scene.news.authority_life_ms / 1000:g} s"
            message = (
                f"At {train.front_m:.1f} m the train ran unbraked at {train.speed_kmh:.1f} km/h "
                f"with {lack if core.has_location else 'no location, and so no authority'}."
            )
            self._breaches.report(now_ms, "none", Party.ATP, message, Invariant.GRANTS)

    def see_claim(self, claim: Claim) -> None:
        match claim.message:
            case ZcReport() as report:
                self._check_zc(claim, report)
            case RbcMessage() as message:
                self._check_rbc(claim, message)
            case LcReport(tsrs=tsrs) if tsrs is not None:
                self._check_lc(claim, tsrs)

    def _check_zc(self, claim: Claim, report: ZcReport) -> None:
        scene, name = self._scene, self._scene.briefing.name
        is_permissive = by_section((each.section, each.bits) for each in report.variants)
        for hazard in denied(self._line, claim.horizon.signalling_ms, is_permissive):
            self._report(claim, hazard, Party.ZC, f"showed {name(hazard)} as safe to pass")
        for eoa in {report.classic, report.without_spacing}:
            if scene.train is None or eoa is None or eoa.block == NO_BLOCK:
                continue
            if reach := reach_of(self._line, end_of(scene.train, report.front_end), eoa):
                given = f"gave an authority to {scene.graph.position_m(reach.end):.1f} m"
                for hazard, what in self._overreach(claim, reach):
                    self._report(claim, hazard, Party.ZC, f"{given}, past {what}")
                if len(self._line.traffic.bodies) > 1:
                    self._check_trains(claim, reach, given)

    def _overreach(self, claim: Claim, reach: Reach) -> Iterator[tuple[Hazard, str]]:
        line, name = self._line, self._scene.briefing.name
        signalling_ms = claim.horizon.signalling_ms
        length_m = reach.length_m - MAP_ROUNDING_M
        for leg in reach.path:
            if leg.way and leg.way.point is not None and leg.distance_m < length_m:
                point = unproven(leg.way.point, reverse=leg.way.reverse)
                if line.stood_by(point, signalling_ms):
                    yield point, f"{name(point)}, which is not set and detected for it"
            for signal in line.graph.tracks[leg.entry.block].signals:
                is_met = 0 < leg.distance_to_m(signal.abscissa_m) < length_m
                is_facing = is_met and signal.direction == leg.entry.direction
                if is_facing and (hazard := self._danger(signal.id, signalling_ms)):
                    # The ZC lets a train by a signal that the CBI says it has passed.
                    passed_ms = line.told_passed_ms.get((signal.id, claim.train), LONG_AGO_MS)
                    if passed_ms >= signalling_ms:
                        line.misreported.setdefault(hazard, Party.CBI)
                    yield hazard, f"{name(hazard)} at danger"

    def _check_trains(self, claim: Claim, reach: Reach, given: str) -> None:
        line, traffic, length_m = self._line, self._line.traffic, reach.length_m - MAP_ROUNDING_M
        if length_m <= 0:
            return
        rollback_m = self._scene.world.bounds.rollback_m
        beyond = line.graph.walk(reach.end, rollback_m, line.is_set)
        legs = [*reach.path]
        legs += [Leg(reach.length_m + leg.distance_m, leg.entry) for leg in beyond if leg.way]
        known = _distances_m(legs, traffic.occupancy_at(claim.horizon.direct_ms))
        for other, near_m in _distances_m(legs, traffic.occupancy).items():
            at_m = max(near_m, known.get(other, inf))
            if other != claim.train and at_m - traffic.rollback_m.get(other, 0.0) < length_m:
                how = "past {}" if at_m < length_m else "which leaves {} no room to roll back"
                self._mislead(claim, other, Party.ZC, f"{given}, {how.format(name_of(other))}")
        for leg in reach.path:
            block = leg.entry.block
            fouled = traffic.foulings.get(block) if leg.way and leg.distance_m < length_m else None
            for beside, place in fouled.items() if fouled else ():
                for other in traffic.stayed_in(beside, claim.horizon.signalling_ms) - {claim.train}:
                    party = Party.CBI if line.was_misrouted(claim.time_ms, (block,)) else Party.ZC
                    how = f"{given}, over {place}, which {name_of(other)} fouls"
                    self._mislead(claim, other, party, how)

    def _mislead(self, claim: Claim, other: int, party: Party, how: str) -> None:
        self._scene.misled[other] = claim.time_ms, party
        self._breaches.report(claim.time_ms, "train", party, _sentence(Party.ZC, party, how))

    def _danger(self, signal: int, known_ms: int) -> Hazard | None:
        """A lamp may light a little after the CBI has told the ZC that it is clear."""
        held, red = Hazard(Kind.HELD_SIGNAL, signal), Hazard(Kind.RED_SIGNAL, signal)
        if self._line.stood_by(held, known_ms):
            return held
        was_told_clear = self._line.told_clear_ms.get(signal, LONG_AGO_MS) >= known_ms
        return red if self._line.stood_by(red, known_ms) and not was_told_clear else None

    def _check_rbc(self, claim: Claim, message: RbcMessage) -> None:
        orders, name = self._line.orders, self._scene.briefing.name
        missing = [
            Hazard(Kind.RBC_ORDER, each) for each in {*orders.rbc_orders} - {*message.orders}
        ]
        missing += (
            Hazard(Kind.ON_SIGHT, each) for each in {*orders.on_sight} - {*message.on_sight}
        )
        if (lapses_at_ms := orders.lapses_at_ms) is not None:
            left_ms = max(lapses_at_ms - claim.horizon.direct_ms, 0) + _TIMER_DOUBT_MS
            if message.timer_cycles is None or message.timer_cycles * CYCLE_MS > left_ms:
                missing.append(Hazard(Kind.TIMER, lapses_at_ms))
        for hazard in missing:
            if self._line.stood_by(hazard, claim.horizon.direct_ms):
                self._report(claim, hazard, Party.ZC, f"left out {name(hazard)}")

    def _check_lc(self, claim: Claim, tsrs: tuple[Tsr, ...]) -> None:
        briefing = self._scene.briefing
        for order in self._line.orders.tsrs:
            hazard = Hazard(Kind.TSR, order)
            is_its_own = briefing.lc_of_zc[briefing.zc_of_block[order.block]] == claim.sender
            is_due = is_its_own and self._line.stood_by(hazard, claim.horizon.direct_ms)
            if is_due and not any(_covers(tsr, order) for tsr in tsrs):
                at_m = self._line.graph.tracks[order.block].start_m + order.low_mm / 1000
                how = f"left out the TSR of {order.speed_kmh} km/h at {at_m:.1f} m"
                self._report(claim, hazard, Party.LC, how)

    def _report(self, claim: Claim, hazard: Hazard, speaker: Party, how: str) -> None:
        party = self._line.misreported.setdefault(hazard, speaker)
        subject = hazard.kind if hazard.kind is Kind.TSR else hazard
        self._breaches.report(claim.time_ms, subject, party, _sentence(speaker, party, how))


def _sentence(speaker: Party, party: Party, how: str) -> str:
    misled = "" if party is speaker else f" The {party.name} had misled it."
    return f"The {speaker.name} {how}.{misled}"


def _distances_m(legs: list[Leg], occupancy: Occupancy) -> dict[int, float]:
    """To each train that stands on some of that track."""
    distances_m: dict[int, float] = {}
    for leg in legs:
        for train, part in occupancy.get(leg.entry.block, ()):
            near_m, far_m = leg.extent_m(part.low_m, part.high_m)
            if far_m > leg.distance_m:
                distances_m.setdefault(train, near_m)
    return distances_m


def _covers(tsr: Tsr, order: SpeedOrder) -> bool:
    """Where one runs through several blocks, its ends are left to `limits`."""
    if order.block not in tsr.blocks or tsr.speed_kmh > order.speed_kmh:
        return False
    low_mm, high_mm = sorted(each * HALF_METRE_MM for each in (tsr.start_half_m, tsr.end_half_m))
    return len(tsr.blocks) > 1 or (low_mm <= order.low_mm and order.high_mm <= high_mm)
