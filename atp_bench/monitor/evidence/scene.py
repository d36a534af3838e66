"""All that bears on one train at the instant being judged, and what every invariant allows for."""

from collections.abc import Iterable
from typing import Final

from atp_bench.monitor.briefing import Area
from atp_bench.monitor.evidence.core import Channel
from atp_bench.monitor.evidence.ground import Ground
from atp_bench.monitor.evidence.line import Line
from atp_bench.monitor.evidence.locks import Locks
from atp_bench.monitor.evidence.news import News
from atp_bench.monitor.evidence.reach import Reach, reach_to
from atp_bench.monitor.evidence.since import LONG_AGO_MS, NOT_YET_MS
from atp_bench.monitor.evidence.troubles import FROM_CBI, FROM_WORLD, Troubles
from atp_bench.monitor.graph import IsOpen, is_under
from atp_bench.monitor.hazards import Hazard, Kind
from atp_bench.monitor.violations import Party
from cpu_emul.layout import Place
from cpu_emul.train.sample import Occupied, TrainSample
from net.topology import Role
from net.vocabulary import CYCLE_MS, CYCLES_PER_SECOND, Direction, DoorSide, End, TrackSide

KMH_PER_M_S: Final = 3.6
REACTION_MS: Final = 500
"""From what the train's own equipment can see to the opening of a wire."""
STANDSTILL_KMH: Final = 0.01
MAP_ROUNDING_M: Final = 0.002
UNSEEN_COGS: Final = 2
"""A filtered stop outlasts one cog, so only a longer motion is sure to end it."""
_STAMP_JITTER_MS: Final = 50
_COGS_PER_TURN: Final = 100


class Scene:
    def __init__(self, line: Line, ground: Ground, locks: Locks, number: int) -> None:
        self.line, self.ground, self.locks, self.number = line, ground, locks, number
        self.troubles = Troubles()
        self.briefing = briefing = line.briefing
        self.world, self.graph = briefing.world.of_train(number), line.graph
        self.reaction_ms = REACTION_MS + (_STAMP_JITTER_MS if briefing.realtime else 0)
        self.cog_m = self.world.stock.wheel_circumference_m / _COGS_PER_TURN
        self.cog_a_cycle_kmh = self.cog_m * CYCLES_PER_SECOND * KMH_PER_M_S
        """The least speed that a cycle is sure to show."""
        self.news = News(self.world.bounds, self.reaction_ms)
        self.heard_ms: dict[str, int] = {}
        """When each node on board last gave a sample."""
        self.misled: dict[int, tuple[int, Party]] = {}
        """The trains that its authority has reached: when it last did, and by whose fault."""
        self.train: TrainSample | None = None
        self.previous_train: TrainSample | None = None
        self.stood_at_m = 0.0
        self.set_off_ms = NOT_YET_MS
        """Since when the train has been far enough from there for any odometer to tell."""
        self._entered_ms = 0
        self._braked_ms, self._twin_lost_ms = NOT_YET_MS, LONG_AGO_MS
        stock = self.world.stock
        self._full_brake_ms = 1000 * (stock.traction_cutoff_s + stock.brake_build_up_s)

    def see_train(self, train: TrainSample) -> None:
        now_ms = train.time_ms
        if self.train is None:
            self._entered_ms = now_ms - CYCLE_MS
        self.previous_train, self.train = self.train, train
        twin = self.news.cores[self.news.commander.end.other]
        if now_ms - max(twin.cycled_ms, self._entered_ms) > REACTION_MS:
            self._twin_lost_ms = now_ms
        zc_ms = self.cut_off_ms(Role.ZC)
        cut_off_ms = {
            Channel.SIGNALLING: max(zc_ms, self.troubles.last_ms(FROM_CBI)),
            Channel.RBC: zc_ms,
            Channel.TSRS: self.cut_off_ms(Role.LC),
        }
        end = self.news.commander.end
        hindered_ms = {
            Channel.SIGNALLING: self.troubles.hindered_ms(end, Role.ZC, FROM_CBI),
            Channel.RBC: self.troubles.hindered_ms(end, Role.ZC),
            Channel.TSRS: self.troubles.hindered_ms(end, Role.LC),
            Channel.BLOCK_MODE: self.troubles.hindered_ms(end, Role.CBI),
        }
        self.news.step(now_ms, self.troubles.cores_apart_ms, cut_off_ms, hindered_ms)
        self._braked_ms = min(self._braked_ms, now_ms) if train.emergency_brake else NOT_YET_MS
        if not is_moving(train):
            self.stood_at_m, self.set_off_ms = train.travelled_m, NOT_YET_MS
        elif abs(train.travelled_m - self.stood_at_m) > UNSEEN_COGS * self.cog_m:
            self.set_off_ms = min(self.set_off_ms, now_ms)

    def reach_in_use(self, is_open: IsOpen) -> Reach | None:
        """The authority that the train may be running on, by the ways that are open."""
        train, core = self.train, self.news.commander
        if train is None or core.authority is None or train.block_mode or is_manual(train):
            return None
        if train.time_ms - core.authorized_ms > self.news.authority_life_ms:
            return None
        return reach_to(self.graph, end_of(train, train.front_end), core.authority, is_open)

    def cut_off_ms(self, node: Role) -> int:
        """When faults last lay on every way by that node from the world to the commander."""
        no_radio_ms = self.troubles.no_radio_ms(self.news.commander.end, node, self._twin_lost_ms)
        return max(self.troubles.last_ms(FROM_WORLD[node]), no_radio_ms)

    def deadline_ms(self, channel: Channel, hazard: Hazard) -> int:
        return self.news.deadline_ms(channel, self.line.hazards[hazard])

    def party_for(self, hazard: Hazard | None = None) -> Party:
        """Who is at fault if the train has not been kept from that hazard."""
        if hazard in self.line.misreported:
            return self.line.misreported[hazard]
        if hazard and hazard.kind is Kind.TSR and self._is_untold(hazard):
            return Party.LC
        return Party.WORLD if self.troubles.faults.outside_assumptions else Party.ATP

    def _is_untold(self, tsr: Hazard) -> bool:
        """Whether the train asks in vain: no core has had that TSR, or word that no list comes."""
        core, cores = self.news.commander, self.news.cores.values()
        due_ms = core.listed_ms + self.news.notices_ms[Channel.TSRS]
        is_overdue = self.train is not None and self.train.time_ms > due_ms
        is_unanswered = is_overdue and core.asked_ms[Channel.TSRS] > core.listed_ms
        told_ms = max(each.answered[Channel.TSRS].true_ms for each in cores)
        return is_unanswered and not (core.unlisted_ms or self.line.stood_by(tsr, told_ms))

    def is_braking_in_time(self, train: TrainSample, deadline_ms: int) -> bool:
        """Whether the deadline is yet to come, or the brake was on by then and slows the train."""
        if train.time_ms < deadline_ms:
            return True
        if self._braked_ms > deadline_ms:
            return False
        building_up = train.time_ms - self._braked_ms <= self._full_brake_ms + self.reaction_ms
        return building_up or self.is_slowing(train)

    def is_slowing(self, train: TrainSample) -> bool:
        return self.previous_train is None or train.speed_kmh < self.previous_train.speed_kmh


def is_moving(train: TrainSample) -> bool:
    return train.speed_kmh > STANDSTILL_KMH


def is_manual(train: TrainSample) -> bool:
    return train.restricted_manual or train.reverse


def is_in(train: TrainSample, areas: Iterable[Area]) -> bool:
    return any(is_under(train.occupied, area.block, area.low_m, area.high_m) for area in areas)


def end_of(train: TrainSample, end: int) -> Place:
    return train.end_1 if end == End.END_1 else train.end_2


def track_sides(part: Occupied, side: DoorSide) -> tuple[TrackSide, TrackSide]:
    """How the map may name the side of the track that these doors face."""
    on_left = (side is DoorSide.A) == (part.toward_end_1 == Direction.UP)
    return TrackSide.LEFT if on_left else TrackSide.RIGHT, TrackSide.BOTH


def signalling_channel(train: TrainSample) -> Channel:
    return Channel.BLOCK_MODE if train.block_mode else Channel.SIGNALLING
