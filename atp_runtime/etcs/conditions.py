"""Which conditions of a change of mode hold in this cycle."""

from collections.abc import Iterator
from typing import Final

from atp_runtime.data.settings.etcs import FaultReaction
from atp_runtime.etcs.levels import Level
from atp_runtime.etcs.modes import Condition, Mode
from atp_runtime.etcs.positioning import Passage, Window
from atp_runtime.etcs.situation import Situation
from atp_runtime.etcs.system_data import NationalValues
from atp_runtime.etcs.track import Track
from net.records import Record

MAJOR_VERSION: Final = 2
_ON_SIGHT_OFFER_MM: Final = 300_000
"""How far before its area OS may be acknowledged."""


class Facts(Record):
    """What the cycle has found before the mode is decided."""

    mode: Mode
    level: Level
    front: Window
    antenna_min_mm: int
    passage: Passage
    track: Track
    has_curves: bool
    above_ebd: bool
    unconditional_stop: bool
    override_selected: bool
    override_active: bool
    authority_lapsed: bool
    """Its timer has run out, or the antenna is past the EOA that was overridden."""
    run_in_mode_mm: int


def holding_conditions(
    situation: Situation, facts: Facts, national: NationalValues
) -> set[Condition]:
    """Rule: EtcsModes."""
    return {
        *_of_driver(situation, facts),
        *_of_authority(situation, facts, national),
        *_of_supervision(situation, facts, national),
        *_of_balise(situation, facts),
    }


def _of_driver(situation: Situation, facts: Facts) -> Iterator[Condition]:
    desk = situation.desk
    if not desk.open:
        yield Condition.DESKS_CLOSED
        return
    if desk.acknowledges and situation.standstill and facts.level >= Level.LEVEL_1:
        yield Condition.TRIP_ACKNOWLEDGED
    if facts.unconditional_stop:
        return
    if desk.accepts_staff_responsible:
        yield Condition.STAFF_RESPONSIBLE_ACKNOWLEDGED
    if facts.override_selected:
        yield Condition.OVERRIDE_SELECTED


def _of_authority(
    situation: Situation, facts: Facts, national: NationalValues
) -> Iterator[Condition]:
    if not facts.has_curves or not situation.desk.open:
        return
    front = facts.front
    areas = [area for area in facts.track.on_sight if area.end_mm > front.min_mm]
    distance_mm = min([area.start_mm - front.max_mm for area in areas], default=None)
    inside = distance_mm is not None and distance_mm <= 0
    offered = distance_mm is not None and distance_mm <= _ON_SIGHT_OFFER_MM
    slow = situation.speed_mm_s <= national.on_sight_speed_mm_s
    if offered and slow and situation.desk.acknowledges:
        yield Condition.ON_SIGHT_ACKNOWLEDGED
    if inside:
        yield Condition.IN_ON_SIGHT_AREA
    elif not (offered and facts.mode is Mode.OS):
        balise = facts.passage.balise
        yield Condition.MISSION_STARTS
        if facts.level >= Level.LEVEL_2:
            yield Condition.AUTHORITY_BY_RADIO
        elif balise is None or not balise.trip_order:
            yield Condition.AUTHORITY_BY_BALISE


def _of_supervision(
    situation: Situation, facts: Facts, national: NationalValues
) -> Iterator[Condition]:
    by_radio, track = facts.level >= Level.LEVEL_2, facts.track
    if track.authority is not None:
        if by_radio and facts.front.min_mm > track.authority.end_mm:
            yield Condition.FRONT_PAST_EOA
        if not by_radio and facts.antenna_min_mm > track.authority.end_mm:
            yield Condition.ANTENNA_PAST_EOA
        starts_mm = [each.start_mm for each in (*track.static_speeds[:1], *track.gradients[:1])]
        if any(facts.front.nominal_mm < start_mm for start_mm in starts_mm):
            yield Condition.IN_REAR_OF_PROFILES
    if by_radio and situation.radio_silent and national.contact_reaction is FaultReaction.TRIP:
        yield Condition.RADIO_SILENT
    if facts.unconditional_stop:
        yield Condition.UNCONDITIONAL_STOP
    if facts.above_ebd:
        yield Condition.ABOVE_EBD
    if facts.override_active:
        return
    if facts.authority_lapsed:
        yield Condition.AUTHORITY_LAPSED
    allowed_mm = national.staff_responsible_distance_mm
    if allowed_mm is not None and facts.run_in_mode_mm > allowed_mm:
        yield Condition.PAST_STAFF_RESPONSIBLE_DISTANCE


def _of_balise(situation: Situation, facts: Facts) -> Iterator[Condition]:
    passage = facts.passage
    balise = passage.balise
    if passage.reaction is FaultReaction.TRIP:
        yield Condition.LINKING_REACTION
    if passage.wrong_direction:
        yield Condition.BALISE_IN_WRONG_DIRECTION
    if balise is None:
        return
    if balise.major_version > MAJOR_VERSION and facts.level >= Level.LEVEL_1:
        yield Condition.VERSION_TOO_HIGH
    if facts.override_active:
        return
    listed = situation.staff_responsible_balises
    if balise.trip_order:
        yield Condition.BALISE_TRIP_ORDER
    if listed is not None and balise.id not in listed:
        yield Condition.BALISE_NOT_IN_LIST
    if balise.stop_in_staff_responsible and balise.id not in (listed or ()):
        yield Condition.STOP_IN_STAFF_RESPONSIBLE
