"""One cycle of ETCS: position, trackside data, curves, mode, monitoring, commands."""

from dataclasses import dataclass
from functools import partial

from atp_runtime.data.settings.etcs import FaultReaction
from atp_runtime.etcs.brakes import BrakeCommands, Commands
from atp_runtime.etcs.conditions import Facts, holding_conditions
from atp_runtime.etcs.database import TrackDatabase
from atp_runtime.etcs.levels import Level, Levels
from atp_runtime.etcs.limits import Motion
from atp_runtime.etcs.modes import SUPERVISED, Mode, Modes
from atp_runtime.etcs.monitoring import SpeedMonitoring
from atp_runtime.etcs.orders import RbcOrders, stops_unhurried
from atp_runtime.etcs.outlook import Outlook, ceiling_limits, look_ahead, release_speed_m_s
from atp_runtime.etcs.override import Override
from atp_runtime.etcs.positioning import Linking, OdometerCounters, Passage, Window
from atp_runtime.etcs.profile import BackgroundCurves, Profile
from atp_runtime.etcs.protections import MovementProtections
from atp_runtime.etcs.release_speed import trip_overrun_m
from atp_runtime.etcs.situation import Situation
from atp_runtime.etcs.system_data import NationalValues, TrainData
from atp_runtime.etcs.track import TrackMessage
from net.records import replace


@dataclass(slots=True, init=False)
class Kernel:
    counters: OdometerCounters
    linking: Linking
    levels: Levels
    orders: RbcOrders
    database: TrackDatabase
    curves: BackgroundCurves
    override: Override
    modes: Modes
    monitoring: SpeedMonitoring
    protections: MovementProtections
    brakes: BrakeCommands
    _train: TrainData
    _national: NationalValues
    _mode_began_mm: int

    def __init__(self, train: TrainData, national: NationalValues, level: Level) -> None:
        self._train, self._national = train, national
        self.counters = OdometerCounters()
        self.levels = Levels(level)
        self.orders = RbcOrders()
        self.curves = BackgroundCurves(train, national)
        self.modes = Modes()
        self.monitoring = SpeedMonitoring(national.early_emergency_release)
        self.brakes = BrakeCommands(train)
        self._mode_began_mm = 0
        self.protections = MovementProtections(national)
        self.turn_round(train.antenna_to_front_mm)

    def turn_round(self, antenna_to_front_mm: int) -> None:
        """The other end is now the front, and no position means anything."""
        self._train = replace(self._train, antenna_to_front_mm=antenna_to_front_mm)
        self.linking = Linking(antenna_to_front_mm, self._national.balise_accuracy_mm)
        self.database = TrackDatabase()
        self.override = Override(self._national)
        self.orders.forget_places()

    def step(self, situation: Situation) -> Commands:
        motion = Motion(
            situation.speed_mm_s / 1000,
            situation.under_reading_mm_s / 1000,
            situation.acceleration_mm_s2 / 1000,
        )
        has_authority = self.database.track.authority is not None
        passage = self.linking.step(
            situation.motion, situation.speed_mm_s, situation.balise, has_authority
        )
        self.counters.step(situation.motion, passage.balise is not None)
        if situation.fix is not None:
            self.linking.locate(situation.fix)
            self.database.withdraw_authority()
        front = self.linking.front
        self.levels.step(situation.level_order, front.nominal_mm)
        self._take_trackside_data(situation, front, motion)
        profile = self.curves.step(self.database.track)
        outlook = self._look_ahead(profile, front, motion)
        if self._decide_mode(situation, passage, profile is not None, outlook.above_ebd):
            outlook = self._look_ahead(profile, front, motion)
        mode = self.modes.etcs_mode
        self.monitoring.step(outlook, motion.speed_m_s, situation.standstill)
        self.protections.step(situation, mode)
        self.brakes.react(self._calls_for_service_brake(situation, passage), situation.standstill)
        return self.brakes.step(mode, profile is not None, self.monitoring, self.protections)

    def _take_trackside_data(self, situation: Situation, front: Window, motion: Motion) -> None:
        level, database, orders = self.levels.etcs_level, self.database, self.orders
        orders.step(
            situation.orders if level >= Level.LEVEL_2 else (),
            front,
            situation.desk.acknowledges,
            partial(stops_unhurried, self._train, self._national, database.track, front, motion),
        )
        barred = self.modes.etcs_mode is Mode.TR or orders.etcs_unconditional_stop
        if barred or level < Level.LEVEL_1:
            database.withdraw_authority()
        elif situation.message is not None and situation.desk.open:
            self._store(situation.message, front)
        if orders.etcs_ordered_stop_mm is not None:
            database.cut_at(orders.etcs_ordered_stop_mm)
        eoa_mm = database.etcs_end_of_authority_mm
        overrun = eoa_mm is not None and eoa_mm < front.min_mm
        spent = overrun or database.etcs_authority_timer_cycles == 0
        # Such an authority would only trip the train again.
        if spent and self.modes.etcs_mode not in SUPERVISED:
            database.withdraw_authority()

    def _store(self, message: TrackMessage, front: Window) -> None:
        """Rule: EtcsTrackDatabase. Distances from a balise group are stored as positions, so that
        nothing shifts when the next is passed; those from an unknown one are refused."""
        track = message.track
        links = message.links
        reference = message.reference
        lifts_temporary_speeds = message.lifts_temporary_speeds
        if reference is not None:
            origin_mm = self.linking.position_of(reference)
            if origin_mm is None:
                return
            track = track.shifted(origin_mm)
            links = links and tuple(
                [replace(link, position_mm=link.position_mm + origin_mm) for link in links]
            )
        if links is not None:
            self.linking.announce(links)
        behind_mm = front.min_mm - self._train.length_mm - self._national.roll_away_distance_mm
        self.database.store(track, behind_mm, lifts_temporary_speeds)

    def _look_ahead(self, profile: Profile | None, front: Window, motion: Motion) -> Outlook:
        mode, national = self.modes.etcs_mode, self._national
        limit_mm_s = self._train.max_speed_mm_s
        if mode is Mode.OS:
            limit_mm_s = min(limit_mm_s, national.on_sight_speed_mm_s)
        elif mode is Mode.SR:
            limit_mm_s = min(limit_mm_s, national.staff_responsible_speed_mm_s)
        if self.override.etcs_override_active:
            limit_mm_s = min(limit_mm_s, national.override_speed_mm_s)
        if profile is None or mode not in SUPERVISED:
            return Outlook(ceiling_limits(limit_mm_s / 1000))
        overrun_m = self._trip_overrun_m(profile, front)
        release_m_s = release_speed_m_s(profile, national, overrun_m, motion.under_reading_m_s)
        return look_ahead(profile, front, motion, limit_mm_s / 1000, release_m_s)

    def _trip_overrun_m(self, profile: Profile, front: Window) -> float:
        balise_mm, accuracy_mm = self.linking.reference
        from_balise_mm = max(profile.authority.end_mm - balise_mm, 0)
        by_antenna = self.levels.etcs_level is Level.LEVEL_1
        return (self._train.antenna_to_front_mm / 1000 if by_antenna else 0) + trip_overrun_m(
            from_balise_mm / 1000,
            accuracy_mm / 1000,
            (front.max_mm - front.min_mm) / 1000,
        )

    def _decide_mode(
        self, situation: Situation, passage: Passage, has_curves: bool, above_ebd: bool
    ) -> bool:
        override, database, front = self.override, self.database, self.linking.front
        antenna_min_mm = front.min_mm - self._train.antenna_to_front_mm
        selected = situation.desk.selects_override and override.select(
            situation.speed_mm_s, database.etcs_end_of_authority_mm
        )
        facts = Facts(
            mode=self.modes.etcs_mode,
            level=self.levels.etcs_level,
            front=front,
            antenna_min_mm=antenna_min_mm,
            passage=passage,
            track=database.track,
            has_curves=has_curves,
            above_ebd=above_ebd,
            unconditional_stop=self.orders.etcs_unconditional_stop,
            override_selected=selected,
            override_active=override.etcs_override_active,
            authority_lapsed=database.run_timer() or override.passes_former_eoa(antenna_min_mm),
            run_in_mode_mm=self.counters.etcs_counter_nominal_mm - self._mode_began_mm,
        )
        changed = self.modes.step(holding_conditions(situation, facts, self._national))
        if changed:
            self._enter_mode()
        balise = passage.balise
        stop_order = balise is not None and (balise.trip_order or balise.stop_in_staff_responsible)
        override.spend(situation.motion.max_mm, antenna_min_mm, stop_order)
        if self.modes.etcs_mode is not Mode.SR:
            override.end()
        return changed

    def _enter_mode(self) -> None:
        self._mode_began_mm = self.counters.etcs_counter_nominal_mm
        self.protections.change_mode()
        if self.modes.etcs_mode not in SUPERVISED:
            self.database.withdraw_authority()

    def _calls_for_service_brake(self, situation: Situation, passage: Passage) -> bool:
        silent = situation.radio_silent and self.levels.etcs_level >= Level.LEVEL_2
        reactions = (passage.reaction, self._national.contact_reaction if silent else None)
        return self.modes.etcs_mode in SUPERVISED and FaultReaction.SERVICE_BRAKE in reactions
